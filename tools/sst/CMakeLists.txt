# What runs for each key or probe.
add_library(trommel_sst_scan STATIC
  analyse/entry_checker.cc
  analyse/measure.cc
  analyse/probe.cc
  analyse/runs.cc
  analyse/verify.cc
  read/builtin_formats.cc
  read/entry_reader.cc
  read/filter_block.cc
  read/key_order.cc
  read/layout.cc
  read/live_files.cc
  read/log_records.cc
  read/manifest_edit.cc
  read/options_file.cc
  read/prefix_extractor.cc
  read/source.cc
  read/table_file.cc)
target_link_libraries(trommel_sst_scan PUBLIC trommel_plugin trommel_tools_common)

# What runs for each file, or once.
add_library(trommel_sst_commands STATIC
  analyse/advise.cc
  analyse/doctor.cc
  analyse/file_report.cc
  analyse/inspect.cc
  analyse/usage.cc
  commands.cc
  render/html.cc
  render/json.cc
  render/tables.cc
  render/text.cc)
target_link_libraries(trommel_sst_commands
  PUBLIC trommel_sst_scan
  PRIVATE trommel_filter_commands nlohmann_json::nlohmann_json)
trommel_compile_quickly(trommel_sst_commands)
