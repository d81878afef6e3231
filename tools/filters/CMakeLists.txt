add_library(trommel_filter_work STATIC
  create.cc
  curves.cc
  describe.cc
  diff.cc
  entries.cc
  filter_file.cc
  key_printer.cc
  kinds.cc
  operations.cc
  plan.cc
  query.cc
  recipe.cc
  write_commands.cc)
target_link_libraries(trommel_filter_work PUBLIC
  trommel_core trommel_tools_common nlohmann_json::nlohmann_json)

add_library(trommel_filter_commands STATIC
  render_curves.cc
  render_json.cc
  render_text.cc)
target_link_libraries(trommel_filter_commands PUBLIC trommel_filter_work)
trommel_compile_quickly(trommel_filter_commands)
