add_library(trommel_test_programs STATIC run_program.cc)
target_compile_definitions(trommel_test_programs PRIVATE
  TROMMEL_COMMAND_PATH="$<TARGET_FILE:trommel_cli>")
add_dependencies(trommel_test_programs trommel_cli)
trommel_compile_quickly(trommel_test_programs)

trommel_add_test(trommel_commands_test
  SOURCES
    common/key_reader_test.cc
    common/output_file_test.cc
    common/text_test.cc
    filters/build_test.cc
    filters/change_test.cc
    filters/memory_test.cc
    filters/sizing_test.cc
  LIBRARIES trommel_filter_work trommel_test_programs trommel_test_support PkgConfig::zstd)
if(TROMMEL_ROCKSDB)
  add_subdirectory(sst)
endif()
