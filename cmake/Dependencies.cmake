# Finds what the enabled parts need.

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
include_directories(SYSTEM ${XXHASH_INCLUDE_DIR})
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

if(TROMMEL_ROCKSDB)
  include(${CMAKE_CURRENT_LIST_DIR}/RocksDB.cmake)
endif()
if(TROMMEL_TOOLS)
  find_package(CLI11 REQUIRED)
  find_package(fmt REQUIRED)
  find_package(nlohmann_json REQUIRED)
endif()
