target_sources(trommel_block_objects PRIVATE
  avx2.cc avx512.cc buckets.cc build.cc cuckoo.cc kernels.cc model.cc)
