add_executable(trommel-bench
  flags.cc
  main.cc
  render_charts.cc
  render_json.cc
  render_text.cc)
target_link_libraries(trommel-bench PRIVATE
  trommel_bench_scenes trommel_command_line nlohmann_json::nlohmann_json)
trommel_compile_quickly(trommel-bench)
