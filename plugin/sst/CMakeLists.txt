target_sources(trommel_plugin_objects PRIVATE
  block_cursor.cc
  checksum.cc
  footer.cc
  meta_blocks.cc
  read_properties.cc)
