add_library(trommel_bench_db_bench STATIC
  comparison.cc
  options_file.cc
  outputs.cc
  passed_flags.cc
  process.cc)
target_link_libraries(trommel_bench_db_bench PUBLIC trommel_bench_common)
target_compile_definitions(trommel_bench_db_bench PRIVATE
  TROMMEL_BIN_TO_LIB="${TROMMEL_BIN_TO_LIB}"
  TROMMEL_PLUGIN_FILE="$<TARGET_SONAME_FILE_NAME:trommel_rocksdb>")
trommel_compile_quickly(trommel_bench_db_bench)

add_executable(trommel-db-bench
  main.cc
  render.cc)
target_link_libraries(trommel-db-bench PRIVATE
  trommel_bench_db_bench trommel_command_line nlohmann_json::nlohmann_json)
add_dependencies(trommel-db-bench trommel_rocksdb)
trommel_compile_quickly(trommel-db-bench)
