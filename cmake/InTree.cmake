# Tells RocksDB's CMake build what trommel.mk tells its make build. RocksDB
# compiles the sources into its own library, so no target is defined here.

foreach(name DIRECTORIES HEADERS OPTIONS INCLUDES)
  file(STRINGS trommel.mk line REGEX "^trommel_${name} = ")
  string(REPLACE "trommel_${name} = " "" mk_${name} "${line}")
  separate_arguments(mk_${name})
endforeach()

list(TRANSFORM mk_DIRECTORIES APPEND "/*.cc")
file(GLOB_RECURSE sources CONFIGURE_DEPENDS
  RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${mk_DIRECTORIES})

# RocksDB 7.0 calls no plugin's function: there a static initialiser registers.
file(STRINGS ${PROJECT_SOURCE_DIR}/util/build_version.cc.in calls_plugins
  REGEX ROCKSDB_PLUGIN_BUILTINS)
if(calls_plugins)
  list(REMOVE_ITEM sources plugin/api/autoload.cc)
else()
  set(trommel_CMAKE_EXE_LINKER_FLAGS "-u trommel_autoload" PARENT_SCOPE)
endif()

find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
list(TRANSFORM mk_INCLUDES PREPEND "${CMAKE_CURRENT_SOURCE_DIR}/")
list(JOIN mk_OPTIONS " " flags)

set(trommel_SOURCES ${sources} PARENT_SCOPE)
set(trommel_HEADERS ${mk_HEADERS} PARENT_SCOPE)
set(trommel_COMPILE_FLAGS ${flags} PARENT_SCOPE)
set(trommel_INCLUDE_PATHS ${mk_INCLUDES} ${XXHASH_INCLUDE_DIR} PARENT_SCOPE)
