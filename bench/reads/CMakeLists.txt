add_library(trommel_bench_reads STATIC
  benchmark.cc
  counting_file_system.cc
  data_set.cc
  database.cc
  load_plan.cc
  loader.cc
  lookups.cc
  pressure.cc
  scene.cc
  tree.cc
  unsynced_file_system.cc)
target_link_libraries(trommel_bench_reads PUBLIC trommel_bench_common)
