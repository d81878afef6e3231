# The compressions of RocksDB's tables, apart from zstd.
foreach(library IN ITEMS snappy lz4 z bz2)
  find_library(TROMMEL_${library}_LIBRARY ${library} REQUIRED)
  list(APPEND table_compressions ${TROMMEL_${library}_LIBRARY})
endforeach()

# What reads the files, or runs for each key or probe.
add_library(trommel_sst_scan STATIC
  analyse/cache_model.cc
  analyse/entry_checker.cc
  analyse/lookalike_keys.cc
  analyse/measured_rate.cc
  analyse/partition_faults.cc
  analyse/probe.cc
  analyse/runs.cc
  analyse/verify.cc
  read/block_decompressor.cc
  read/block_file.cc
  read/builtin_formats.cc
  read/entry_reader.cc
  read/family_options.cc
  read/filter_block.cc
  read/host.cc
  read/info_log.cc
  read/key_order.cc
  read/live_files.cc
  read/locations.cc
  read/log_records.cc
  read/manifest_edit.cc
  read/prefix_extractor.cc
  read/read_log.cc
  read/snapshot.cc
  read/source.cc
  read/table_file.cc)
target_link_libraries(trommel_sst_scan
  PUBLIC trommel_plugin trommel_tools_common
  PRIVATE PkgConfig::zstd ${table_compressions})

# What runs for each file, or once.
add_library(trommel_sst_commands STATIC
  analyse/advise.cc
  analyse/file_report.cc
  analyse/forecast.cc
  analyse/inspect.cc
  analyse/layout.cc
  analyse/offers.cc
  analyse/policies.cc
  analyse/usage.cc
  analyse/wording.cc
  commands.cc
  doctor/cache_checks.cc
  doctor/doctor.cc
  doctor/examination.cc
  doctor/file_checks.cc
  doctor/option_checks.cc
  render/html.cc
  render/json.cc
  render/summaries.cc
  render/tables.cc
  render/text.cc)
target_link_libraries(trommel_sst_commands
  PUBLIC trommel_sst_scan
  PRIVATE trommel_filter_commands nlohmann_json::nlohmann_json)
trommel_compile_quickly(trommel_sst_commands)
