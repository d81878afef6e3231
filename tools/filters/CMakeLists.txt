add_library(trommel_filter_work STATIC
  create.cc
  curves.cc
  describe.cc
  design.cc
  diff.cc
  distinct_entries.cc
  entries.cc
  filter_file.cc
  key_printer.cc
  kinds.cc
  plan.cc
  query.cc
  structures/attenuated_bloom.cc
  structures/bloom.cc
  structures/bloom_cascade.cc
  structures/counting_bloom.cc
  structures/cuckoo.cc
  structures/fingerprint_table.cc
  structures/invertible_table.cc
  structures/known_false_positives.cc
  structures/perfect_hash.cc
  structures/scalable_bloom.cc
  structures/spectral_bloom.cc
  structures/static.cc
  structures/value_map.cc
  write_commands.cc)
target_link_libraries(trommel_filter_work PUBLIC
  trommel_core trommel_tools_common nlohmann_json::nlohmann_json)

add_library(trommel_filter_commands STATIC
  render_curves.cc
  render_json.cc
  render_text.cc)
target_link_libraries(trommel_filter_commands PUBLIC trommel_filter_work)
trommel_compile_quickly(trommel_filter_commands)
