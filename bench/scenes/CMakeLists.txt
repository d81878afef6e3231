add_library(trommel_bench_scenes STATIC
  checkpoint.cc
  filter_rates.cc
  headline.cc
  play.cc
  run_scene.cc
  traffic.cc)
target_link_libraries(trommel_bench_scenes PUBLIC trommel_bench_reads)
