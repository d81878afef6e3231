set(sources golden_block_test.cc golden_filter_file_test.cc ledger.cc)
set(libraries trommel_core)
if(TROMMEL_ROCKSDB)
  list(APPEND sources golden_database_test.cc)
  list(APPEND libraries trommel_test_database)
endif()
trommel_add_test(trommel_golden_test SOURCES ${sources} LIBRARIES ${libraries})
target_compile_definitions(trommel_golden_test PRIVATE
  TROMMEL_GOLDEN_DIRECTORY="${CMAKE_CURRENT_SOURCE_DIR}/data")
