trommel_add_test(trommel_read_properties_test
  SOURCES read_properties_test.cc
  LIBRARIES trommel_test_database)
