add_library(trommel_test_host STATIC host.cc)
target_link_libraries(trommel_test_host PUBLIC trommel_test_database)
trommel_compile_quickly(trommel_test_host)

trommel_add_test(trommel_host_tests
  SOURCES
    features_test.cc
    file_reads_test.cc
    heap_test.cc
    own_listener_test.cc
    planning_test.cc
    remote_compaction_test.cc
  LIBRARIES trommel_test_host)
