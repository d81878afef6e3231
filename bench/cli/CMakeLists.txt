add_executable(trommel-bench
  flags.cc
  main.cc
  parts.cc
  render_comparisons.cc
  render_headline.cc
  render_pressure.cc
  render_scenes.cc
  render_tree.cc)
target_link_libraries(trommel-bench PRIVATE
  trommel_bench_scenes trommel_command_line nlohmann_json::nlohmann_json)
trommel_compile_quickly(trommel-bench)
