trommel_add_test(trommel_plugin_tests
  SOURCES
    builder_test.cc
    built_in_test.cc
    configure_families_test.cc
    configure_test.cc
    database_test.cc
    model_test.cc
    policy_errors_test.cc
    policy_string_test.cc
    row_filter_test.cc
    set_options_test.cc
    size_classes_test.cc
    sizer_test.cc
  LIBRARIES trommel_test_database)

# A program of its own, since it replaces operator new and a RocksDB function.
trommel_add_test(trommel_plugin_fault_tests
  SOURCES faults/allocator.cc faults/memory_test.cc faults/version_test.cc
  LIBRARIES trommel_test_database)
if(NOT TROMMEL_ROCKSDB_IS_SHARED)
  target_link_options(trommel_plugin_fault_tests PRIVATE LINKER:-z,muldefs)
endif()

# A sanitizer must be the only allocator.
find_library(JEMALLOC_LIBRARY NAMES libjemalloc.so.2)
if(JEMALLOC_LIBRARY AND NOT TROMMEL_SANITIZE)
  add_test(NAME SizeClasses.UnderJemalloc
    COMMAND trommel_plugin_tests --gtest_filter=SizeClasses.Allocated*)
  set_tests_properties(SizeClasses.UnderJemalloc PROPERTIES
    ENVIRONMENT LD_PRELOAD=${JEMALLOC_LIBRARY})
endif()

add_subdirectory(layout)
add_subdirectory(library)
add_subdirectory(budget)
add_subdirectory(host)
add_subdirectory(sst)
