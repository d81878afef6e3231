add_library(trommel_bench_scenes STATIC
  checkpoint.cc
  data_set.cc
  equal_memory.cc
  filter_rates.cc
  load_plan.cc
  lookups.cc
  play.cc
  run_scene.cc
  scene.cc
  stage.cc
  stores.cc
  traffic.cc
  unsynced_file_system.cc
  visits.cc
  writes.cc)
target_link_libraries(trommel_bench_scenes PUBLIC trommel_bench_common)
