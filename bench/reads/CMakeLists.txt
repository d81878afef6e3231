add_library(trommel_bench_reads STATIC
  benchmark.cc
  counting_file_system.cc
  data_set.cc
  database.cc
  load_plan.cc
  loader.cc
  lookups.cc
  tree.cc
  unsynced_file_system.cc)
target_link_libraries(trommel_bench_reads PUBLIC trommel_bench_common)

add_executable(trommel-bench
  main.cc
  render_chart.cc
  render_json.cc
  render_scenes.cc
  render_text.cc)
target_link_libraries(trommel-bench PRIVATE
  trommel_bench_scenes trommel_command_line nlohmann_json::nlohmann_json)
trommel_compile_quickly(trommel-bench)
