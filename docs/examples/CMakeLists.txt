# Each example is a test: it sees only the public headers, and must exit with 0.
set_directory_properties(PROPERTIES INCLUDE_DIRECTORIES "")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
foreach(name
    attenuated_bloom_filter
    bloom_cascade
    bloom_filter
    compressed_bloom_filter
    counting_bloom_filter
    cuckoo_filter
    fingerprint_table
    invertible_bloom_table
    known_false_positives
    perfect_hash_filter
    scalable_bloom_filter
    spectral_bloom_filter
    static_filter
    value_map)
  add_executable(example_${name} ${name}.cc)
  target_link_libraries(example_${name} PRIVATE trommel::core)
  trommel_compile_quickly(example_${name})
  add_test(NAME Example.${name} COMMAND example_${name})
endforeach()
