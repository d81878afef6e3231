# Read by the builds that compile this repository as a plugin inside RocksDB.
#
# Only make evaluates this file. The CMake builds of RocksDB and of MyRocks pick
# the assignments out of its text, so each one is a plain list on one line.
# tools/scripts/update-trommel-mk writes the list of sources from the directories.

trommel_DIRECTORIES = core/base core/block plugin/api plugin/budget plugin/filter plugin/policy plugin/sst
trommel_SOURCES = core/base/simd.cc core/block/block.cc core/block/bloom/avx2.cc core/block/bloom/avx512.cc core/block/bloom/bloom.cc core/block/bloom/model.cc core/block/bloom/neon.cc core/block/bloom/portable.cc core/block/cuckoo/avx2.cc core/block/cuckoo/avx512.cc core/block/cuckoo/buckets.cc core/block/cuckoo/build.cc core/block/cuckoo/cuckoo.cc core/block/cuckoo/kernels.cc core/block/cuckoo/model.cc core/block/hash_list.cc core/block/kind.cc core/block/ribbon/avx2.cc core/block/ribbon/avx512.cc core/block/ribbon/band.cc core/block/ribbon/build.cc core/block/ribbon/model.cc core/block/ribbon/neon.cc core/block/ribbon/portable.cc core/block/ribbon/ribbon.cc core/block/ribbon/shape.cc core/block/ribbon/sorter.cc core/block/ribbon/view.cc plugin/api/autoload.cc plugin/api/c.cc plugin/api/configure.cc plugin/api/register.cc plugin/api/rewrite_filters.cc plugin/budget/allocation.cc plugin/budget/block_cache.cc plugin/budget/database.cc plugin/budget/file_budget.cc plugin/budget/level_guess.cc plugin/budget/listener.cc plugin/budget/miss_model.cc plugin/budget/note.cc plugin/budget/pool.cc plugin/budget/price.cc plugin/budget/report.cc plugin/budget/sampler.cc plugin/budget/store.cc plugin/filter/builder.cc plugin/filter/delimiter_extractor.cc plugin/filter/reader.cc plugin/filter/size_classes.cc plugin/filter/sizer.cc plugin/policy/number_text.cc plugin/policy/policy.cc plugin/policy/policy_options.cc plugin/policy/policy_string.cc plugin/sst/block_cursor.cc plugin/sst/checksum.cc plugin/sst/footer.cc plugin/sst/meta_blocks.cc plugin/sst/read_properties.cc
trommel_HEADERS = plugin/include/trommel/c.h plugin/include/trommel/rocksdb.h
trommel_OPTIONS = -DTROMMEL_IN_TREE -ffp-contract=off
trommel_INCLUDES = . plugin/include plugin/in_tree
trommel_CXXFLAGS = $(trommel_OPTIONS) $(addprefix -Iplugin/trommel/,$(trommel_INCLUDES))

# RocksDB 7.0 and MyRocks do not call a plugin's function. There, a static
# initialiser registers the plugin, and the linker is told to keep it.
trommel_FUNC = trommel_register_objects
trommel_LDFLAGS = -u trommel_autoload
