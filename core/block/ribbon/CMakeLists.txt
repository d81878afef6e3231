target_sources(trommel_block_objects PRIVATE
  avx2.cc
  avx512.cc
  band.cc
  build.cc
  model.cc
  neon.cc
  portable.cc
  ribbon.cc
  shape.cc
  sorter.cc
  view.cc)
