target_sources(trommel_block_objects PRIVATE
  avx2.cc avx512.cc bloom.cc model.cc neon.cc portable.cc)
