add_library(trommel_bench_common STATIC
  common/policies.cc
  common/work_dir.cc)
target_link_libraries(trommel_bench_common PUBLIC trommel_plugin trommel_tools_common)
trommel_compile_quickly(trommel_bench_common)

add_subdirectory(scenes)
add_subdirectory(cli)
# It preloads the plugin into db_bench.
if(TROMMEL_ROCKSDB_IS_SHARED)
  add_subdirectory(db_bench)
endif()
if(BUILD_TESTING)
  add_subdirectory(micro)
endif()
