trommel_add_test(trommel_bench_test
  SOURCES
    data_set_test.cc
    db_bench_command_test.cc
    db_bench_outputs_test.cc
    headline_test.cc
    lost_keys_test.cc
    pressure_test.cc
    reads_command_test.cc
    reads_measurement_test.cc
    scenes_test.cc
  LIBRARIES
    trommel_bench_db_bench
    trommel_bench_scenes
    trommel_test_programs
    trommel_test_support
    nlohmann_json::nlohmann_json)
add_dependencies(trommel_bench_test trommel-bench trommel-db-bench)

get_filename_component(rocksdb_directory ${ROCKSDB_LIBRARY} DIRECTORY)
find_program(TROMMEL_DB_BENCH db_bench
  HINTS ${rocksdb_directory} ${rocksdb_directory}/../bin
  DOC "The db_bench that the tests run")
target_compile_definitions(trommel_bench_test PRIVATE
  TROMMEL_BENCH_PATH="$<TARGET_FILE:trommel-bench>"
  TROMMEL_DB_BENCH_COMMAND_PATH="$<TARGET_FILE:trommel-db-bench>"
  TROMMEL_STOCK_DB_BENCH_PATH="${TROMMEL_DB_BENCH}"
  TROMMEL_PLUGIN_PATH="$<TARGET_SONAME_FILE:trommel_rocksdb>"
  TROMMEL_PLUGIN_IS_SANITIZED=$<BOOL:${TROMMEL_SANITIZE}>)
