trommel_add_test(trommel_plugin_tests
  SOURCES
    builder_test.cc
    database_test.cc
    mistakes_test.cc
    model_test.cc
    policy_string_test.cc
    row_filter_test.cc
    size_classes_test.cc
    sizer_test.cc
  LIBRARIES trommel_test_database)

# A program of its own, since it replaces operator new and a RocksDB function.
trommel_add_test(trommel_plugin_fault_tests
  SOURCES faults/allocator.cc faults/memory_test.cc faults/version_test.cc
  LIBRARIES trommel_test_database)

# A sanitizer must be the only allocator.
find_library(JEMALLOC_LIBRARY NAMES libjemalloc.so.2)
if(JEMALLOC_LIBRARY AND NOT TROMMEL_SANITIZE)
  add_test(NAME SizeClasses.UnderJemalloc
    COMMAND trommel_plugin_tests --gtest_filter=SizeClasses.Allocated*)
  set_tests_properties(SizeClasses.UnderJemalloc PROPERTIES
    ENVIRONMENT LD_PRELOAD=${JEMALLOC_LIBRARY})
endif()

if(ROCKSDB_SOURCE_DIR)
  add_executable(trommel_layout layout/layout_test.cc)
  target_include_directories(trommel_layout SYSTEM PRIVATE
    ${ROCKSDB_SOURCE_DIR}/include ${ROCKSDB_SOURCE_DIR})
  target_link_libraries(trommel_layout PRIVATE trommel_rocksdb_dependency)
  trommel_compile_quickly(trommel_layout)
  add_test(NAME trommel_layout COMMAND trommel_layout)
endif()

add_subdirectory(library)
add_subdirectory(budget)
