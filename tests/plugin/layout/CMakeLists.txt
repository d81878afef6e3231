trommel_add_test(trommel_slots_test
  SOURCES slots_test.cc
  LIBRARIES trommel_rocksdb_dependency)

if(ROCKSDB_SOURCE_DIR)
  add_executable(trommel_layout layout_test.cc)
  target_include_directories(trommel_layout SYSTEM PRIVATE
    ${ROCKSDB_SOURCE_DIR}/include ${ROCKSDB_SOURCE_DIR})
  target_link_libraries(trommel_layout PRIVATE trommel_rocksdb_dependency)
  trommel_compile_quickly(trommel_layout)
  add_test(NAME trommel_layout COMMAND trommel_layout)
endif()
