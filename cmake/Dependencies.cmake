# Finds what the enabled parts need.

find_package(Threads REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
include_directories(SYSTEM ${XXHASH_INCLUDE_DIR})

if(TROMMEL_ROCKSDB)
  include(${CMAKE_CURRENT_LIST_DIR}/RocksDB.cmake)
endif()

# A program that loads the zstd beside its RocksDB must be linked with that one.
get_filename_component(rocksdb_library_dir "${ROCKSDB_LIBRARY}" DIRECTORY)
if(EXISTS "${rocksdb_library_dir}/libzstd.so" AND NOT rocksdb_library_dir MATCHES "^/usr/lib")
  list(PREPEND CMAKE_PREFIX_PATH ${rocksdb_library_dir}/..)
endif()

# The plugin needs neither pkg-config nor zstd. If it is all that was asked for,
# the filter library is built only where both are found.
set(necessity REQUIRED)
if(TROMMEL_ROCKSDB AND NOT TROMMEL_TOOLS AND NOT (top_level AND BUILD_TESTING))
  set(necessity QUIET)
endif()
find_package(PkgConfig ${necessity})
if(PKG_CONFIG_FOUND)
  pkg_check_modules(zstd ${necessity} IMPORTED_TARGET libzstd)
endif()
if(NOT TARGET PkgConfig::zstd)
  message(STATUS "Leaving out trommel::core, which needs pkg-config and zstd")
endif()

if(TROMMEL_TOOLS)
  find_package(CLI11 REQUIRED)
  find_package(fmt REQUIRED)
  find_package(nlohmann_json REQUIRED)
endif()
