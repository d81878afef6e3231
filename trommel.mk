# Read by RocksDB's build when this repository is its plugin/trommel. Its CMake
# build and cmake/InTree.cmake also pick the plain assignments out of this text,
# so each of those stays on one line, and the computed list keeps its colon.

trommel_DIRECTORIES = core/base core/block plugin/api plugin/budget plugin/filter plugin/policy
trommel_HEADERS = plugin/include/trommel/c.h plugin/include/trommel/rocksdb.h
trommel_FUNC = trommel_register_objects
trommel_OPTIONS = -DTROMMEL_IN_TREE -ffp-contract=off
trommel_INCLUDES = . core/include plugin/include

trommel_SOURCES := $(sort $(shell cd plugin/trommel && \
  find $(trommel_DIRECTORIES) -name '*.cc'))
trommel_CXXFLAGS := $(trommel_OPTIONS) \
  $(addprefix -Iplugin/trommel/,$(trommel_INCLUDES))

# RocksDB 7.0 calls no plugin's function: there a static initialiser registers.
ifeq ($(shell grep ROCKSDB_PLUGIN_BUILTINS util/build_version.cc.in),)
trommel_LDFLAGS := -u trommel_autoload
else
trommel_SOURCES := $(filter-out plugin/api/autoload.cc,$(trommel_SOURCES))
endif
