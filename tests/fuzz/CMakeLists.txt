add_library(trommel_fuzz_targets STATIC
  block.cc
  database_file.cc
  filter_file.cc
  key_file.cc
  policy_string.cc)
target_link_libraries(trommel_fuzz_targets
  PUBLIC trommel_core trommel_sst_scan)

trommel_add_test(trommel_corpus_test
  SOURCES corpus_test.cc
  LIBRARIES trommel_fuzz_targets)
target_compile_definitions(trommel_corpus_test PRIVATE
  TROMMEL_CORPUS_DIRECTORY="${CMAKE_CURRENT_SOURCE_DIR}/corpus")

if(NOT TROMMEL_FUZZ)
  trommel_compile_quickly(trommel_fuzz_targets)
  return()
endif()

add_custom_target(trommel_fuzzers)
function(trommel_add_fuzzer name function)
  add_executable(trommel_fuzz_${name} libfuzzer_entry.cc)
  target_compile_definitions(trommel_fuzz_${name} PRIVATE
    TROMMEL_FUZZ_TARGET=${function})
  target_link_libraries(trommel_fuzz_${name} PRIVATE trommel_fuzz_targets)
  target_link_options(trommel_fuzz_${name} PRIVATE -fsanitize=fuzzer)
  add_dependencies(trommel_fuzzers trommel_fuzz_${name})
endfunction()
trommel_add_fuzzer(block FuzzBlock)
trommel_add_fuzzer(database_file FuzzDatabaseFile)
trommel_add_fuzzer(filter_file FuzzFilterFile)
trommel_add_fuzzer(key_file FuzzKeyFile)
trommel_add_fuzzer(policy_string FuzzPolicyString)
