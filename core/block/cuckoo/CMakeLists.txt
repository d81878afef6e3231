target_sources(trommel_block_objects PRIVATE
  buckets.cc build.cc cuckoo.cc model.cc table.cc)
