# Chooses the RocksDB to build for, from the settings that docs/install.md lists.
# It defines trommel_rocksdb_dependency, which has RocksDB's headers, its library
# and the compiler settings that code using them must share. It also sets:
#
#   ROCKSDB_INCLUDE_DIR           the headers
#   ROCKSDB_LIBRARY               the library's file, unless RocksDB is a target
#   TROMMEL_ROCKSDB_LINK_ITEMS    what a program links to get this RocksDB
#   TROMMEL_ROCKSDB_IS_SHARED     whether it is a shared library
#   TROMMEL_ROCKSDB_VERSION, TROMMEL_ROCKSDB_CXX_STANDARD

include(${CMAKE_CURRENT_LIST_DIR}/RocksDBFiles.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/RocksDBTarget.cmake)

option(TROMMEL_ALLOW_UNKNOWN_ROCKSDB "Build for a RocksDB newer than any known" OFF)

trommel_choose_rocksdb_target(TROMMEL_ROCKSDB_TARGET)
if(TROMMEL_ROCKSDB_TARGET)
  trommel_find_target_headers(headers ${TROMMEL_ROCKSDB_TARGET})
  if(headers)
    set(ROCKSDB_INCLUDE_DIR ${headers})
  endif()
  set(ROCKSDB_LIBRARY "")
  set(TROMMEL_ROCKSDB_LINK_ITEMS ${TROMMEL_ROCKSDB_TARGET})
  get_target_property(type ${TROMMEL_ROCKSDB_TARGET} TYPE)
  string(COMPARE EQUAL ${type} SHARED_LIBRARY TROMMEL_ROCKSDB_IS_SHARED)
  trommel_target_rtti_condition(has_rtti ${TROMMEL_ROCKSDB_TARGET})
else()
  set(search "")
  if(ROCKSDB_ROOT)
    # Never the headers of one RocksDB with the library of another.
    set(search PATHS ${ROCKSDB_ROOT} NO_DEFAULT_PATH)
  elseif(NOT ROCKSDB_LIBRARY AND CMAKE_VERSION VERSION_GREATER_EQUAL 3.19)
    cmake_language(DEFER DIRECTORY ${CMAKE_SOURCE_DIR} CALL trommel_refuse_late_rocksdb_target)
  endif()
  if(NOT ROCKSDB_LIBRARY)
    trommel_find(library ROCKSDB_LIBRARY rocksdb ${search}
      PATH_SUFFIXES lib lib64 lib/${CMAKE_LIBRARY_ARCHITECTURE} build)
  endif()
  if(NOT ROCKSDB_LIBRARY)
    message(FATAL_ERROR "RocksDB was not found. Install librocksdb-dev, name your own with "
      "-DROCKSDB_ROOT=DIR, or build without the plugin with -DTROMMEL_ROCKSDB=OFF.")
  endif()
  get_filename_component(ROCKSDB_LIBRARY ${ROCKSDB_LIBRARY} ABSOLUTE)
  if(NOT EXISTS ${ROCKSDB_LIBRARY})
    message(FATAL_ERROR "ROCKSDB_LIBRARY is ${ROCKSDB_LIBRARY}, which does not exist. Give the "
      "full path of a built librocksdb.so or librocksdb.a.")
  endif()
  if(NOT ROCKSDB_INCLUDE_DIR)
    trommel_find_rocksdb_headers(ROCKSDB_INCLUDE_DIR ${ROCKSDB_LIBRARY})
  endif()
  if(NOT ROCKSDB_INCLUDE_DIR)
    trommel_find(path ROCKSDB_INCLUDE_DIR rocksdb/version.h ${search} PATH_SUFFIXES include)
  endif()
  trommel_rocksdb_link_items(TROMMEL_ROCKSDB_LINK_ITEMS ${ROCKSDB_LIBRARY})
  set(TROMMEL_ROCKSDB_IS_SHARED ON)
  if(ROCKSDB_LIBRARY MATCHES "\\.a$")
    set(TROMMEL_ROCKSDB_IS_SHARED OFF)
  endif()
  trommel_rocksdb_has_rtti(has_rtti ${ROCKSDB_LIBRARY})
  if(NOT has_rtti)
    message(STATUS "This RocksDB has no RTTI, so neither has the plugin. An application may keep "
      "its own, but must not use dynamic_cast or typeid on RocksDB's or Trommel's objects.")
  endif()
endif()

list(GET TROMMEL_ROCKSDB_LINK_ITEMS 0 chosen)
if(NOT EXISTS "${ROCKSDB_INCLUDE_DIR}/rocksdb/version.h")
  message(FATAL_ERROR "The headers of ${chosen} were not found. Set ROCKSDB_INCLUDE_DIR to the "
    "directory that holds rocksdb/version.h.")
endif()
trommel_read_rocksdb_version(TROMMEL_ROCKSDB_VERSION ${ROCKSDB_INCLUDE_DIR})
message(STATUS "RocksDB ${TROMMEL_ROCKSDB_VERSION}: ${chosen}")

if(TROMMEL_ROCKSDB_VERSION VERSION_LESS 10.7)
  set(TROMMEL_ROCKSDB_CXX_STANDARD 17)
else()
  set(TROMMEL_ROCKSDB_CXX_STANDARD 20)
endif()

add_library(trommel_rocksdb_dependency INTERFACE)
target_include_directories(trommel_rocksdb_dependency SYSTEM INTERFACE ${ROCKSDB_INCLUDE_DIR})
target_link_libraries(trommel_rocksdb_dependency INTERFACE
  ${TROMMEL_ROCKSDB_LINK_ITEMS} Threads::Threads)
target_compile_features(trommel_rocksdb_dependency INTERFACE
  cxx_std_${TROMMEL_ROCKSDB_CXX_STANDARD})
if(TROMMEL_ALLOW_UNKNOWN_ROCKSDB)
  target_compile_definitions(trommel_rocksdb_dependency INTERFACE TROMMEL_ALLOW_UNKNOWN_ROCKSDB)
endif()
# A class derived from one of RocksDB's refers to the type information of its base.
target_compile_options(trommel_rocksdb_dependency INTERFACE
  $<$<AND:$<COMPILE_LANGUAGE:CXX>,$<NOT:$<BOOL:${has_rtti}>>>:-fno-rtti>)
