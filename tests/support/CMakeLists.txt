add_library(trommel_test_support STATIC temp_dir.cc)
trommel_compile_quickly(trommel_test_support)

if(TROMMEL_ROCKSDB)
  add_library(trommel_test_database STATIC database.cc)
  target_link_libraries(trommel_test_database PUBLIC trommel_test_support trommel_plugin)
  trommel_compile_quickly(trommel_test_database)
endif()
