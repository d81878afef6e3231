trommel_add_test(library_test
  SOURCES
    bloom_test.cc
    counters_test.cc
    cuckoo_table_test.cc
    cuckoo_test.cc
    every_type_test.cc
    file_test.cc
    fitted_test.cc
    fixed_set_test.cc
    invertible_test.cc
    layered_test.cc
    rate_test.cc
    sizing_test.cc
  LIBRARIES trommel_core)

add_subdirectory(${PROJECT_SOURCE_DIR}/docs/examples examples)
