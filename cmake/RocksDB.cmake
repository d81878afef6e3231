# Finds RocksDB, and defines trommel_rocksdb_dependency: its headers, its
# library, and the compiler settings that code using them must share.
#
#   ROCKSDB_ROOT         a RocksDB other than the system's: an install prefix,
#                        or a source tree that was built in place or in build/
#   ROCKSDB_INCLUDE_DIR, ROCKSDB_LIBRARY   the same, part by part
#   ROCKSDB_SOURCE_DIR   its source, for the test of the interface's layout

set(ROCKSDB_ROOT "" CACHE PATH "A RocksDB to use in place of the system's")
set(ROCKSDB_SOURCE_DIR "" CACHE PATH "RocksDB's source, to check the filter interface against")
option(TROMMEL_ALLOW_UNKNOWN_ROCKSDB "Build for a RocksDB newer than any known" OFF)

set(search "")
if(ROCKSDB_ROOT)
  # Never the headers of one RocksDB with the library of another.
  set(search PATHS ${ROCKSDB_ROOT} NO_DEFAULT_PATH)
endif()
find_path(ROCKSDB_INCLUDE_DIR rocksdb/version.h ${search} PATH_SUFFIXES include)
find_library(ROCKSDB_LIBRARY rocksdb ${search}
  PATH_SUFFIXES lib lib64 lib/${CMAKE_LIBRARY_ARCHITECTURE} build)
if(NOT ROCKSDB_INCLUDE_DIR OR NOT ROCKSDB_LIBRARY)
  message(FATAL_ERROR "RocksDB was not found. Install librocksdb-dev, name your own with "
    "-DROCKSDB_ROOT=DIR, or build only the filter library with -DTROMMEL_ROCKSDB=OFF.")
endif()
if(ROCKSDB_LIBRARY MATCHES "\\.a$")
  message(FATAL_ERROR "${ROCKSDB_LIBRARY} is static, so the plugin would register with a "
    "private copy of RocksDB. Use a shared RocksDB, or build Trommel in RocksDB's tree "
    "(docs/install.md).")
endif()

file(READ ${ROCKSDB_INCLUDE_DIR}/rocksdb/version.h version_header)
set(TROMMEL_ROCKSDB_VERSION "")
foreach(part MAJOR MINOR PATCH)
  string(REGEX MATCH "#define ROCKSDB_${part} +([0-9]+)" definition "${version_header}")
  list(APPEND TROMMEL_ROCKSDB_VERSION ${CMAKE_MATCH_1})
endforeach()
list(JOIN TROMMEL_ROCKSDB_VERSION . TROMMEL_ROCKSDB_VERSION)
message(STATUS "RocksDB ${TROMMEL_ROCKSDB_VERSION}: ${ROCKSDB_LIBRARY}")

if(TROMMEL_ROCKSDB_VERSION VERSION_LESS 10.7)
  set(TROMMEL_ROCKSDB_CXX_STANDARD 17)
else()
  set(TROMMEL_ROCKSDB_CXX_STANDARD 20)
endif()

add_library(trommel_rocksdb_dependency INTERFACE)
target_include_directories(trommel_rocksdb_dependency SYSTEM INTERFACE ${ROCKSDB_INCLUDE_DIR})
target_link_libraries(trommel_rocksdb_dependency INTERFACE ${ROCKSDB_LIBRARY} Threads::Threads)
target_compile_features(trommel_rocksdb_dependency INTERFACE
  cxx_std_${TROMMEL_ROCKSDB_CXX_STANDARD})
if(TROMMEL_ALLOW_UNKNOWN_ROCKSDB)
  target_compile_definitions(trommel_rocksdb_dependency INTERFACE TROMMEL_ALLOW_UNKNOWN_ROCKSDB)
endif()

# A class derived from one of RocksDB's refers to its type information, which
# upstream release builds leave out.
execute_process(COMMAND ${CMAKE_NM} -D --defined-only ${ROCKSDB_LIBRARY}
  OUTPUT_VARIABLE symbols ERROR_QUIET)
if(symbols MATCHES "_ZTIN[0-9A-Za-z_]+12FilterPolicyE")
  set(TROMMEL_ROCKSDB_HAS_RTTI ON)
else()
  set(TROMMEL_ROCKSDB_HAS_RTTI OFF)
  target_compile_options(trommel_rocksdb_dependency INTERFACE
    $<$<COMPILE_LANGUAGE:CXX>:-fno-rtti>)
  message(STATUS "This RocksDB has no RTTI, so neither has the plugin. An application may keep "
    "its own, but must not use dynamic_cast or typeid on RocksDB's or Trommel's objects.")
endif()
unset(symbols)
