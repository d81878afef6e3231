# Holds the loops over keys, and so is optimised.
add_library(trommel_block_test_support STATIC guarded_bytes.cc support.cc)
target_link_libraries(trommel_block_test_support PUBLIC trommel_block)

trommel_add_test(trommel_block_test
  SOURCES
    block_test.cc
    bloom_test.cc
    conformance_test.cc
    cuckoo_test.cc
    hash_list_test.cc
    ribbon_test.cc
  LIBRARIES trommel_block_test_support)
