find_library(LEVELDB_LIBRARY leveldb REQUIRED)

trommel_add_test(trommel_sst_test
  SOURCES
    advise_test.cc
    bad_input_test.cc
    cache_model_test.cc
    caches_test.cc
    doctor_test.cc
    fixtures.cc
    formats_test.cc
    hosts_test.cc
    html_test.cc
    inspect_test.cc
    live_files_test.cc
    many_databases_test.cc
    partition_faults_test.cc
    probe_test.cc
    runs_test.cc
    stock_tools_test.cc
    verify_test.cc
  LIBRARIES
    ${LEVELDB_LIBRARY}
    nlohmann_json::nlohmann_json
    trommel_sst_scan
    trommel_test_database
    trommel_test_programs)
target_compile_definitions(trommel_sst_test PRIVATE
  TROMMEL_TABLE_SEEDS="${PROJECT_SOURCE_DIR}/tests/fuzz/corpus/database_file/")
