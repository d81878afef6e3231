# Functions that examine the parent project's RocksDB target, which has not been
# built yet. They are installed too, for trommel-config.cmake.

# The target that the project names. Failing that, its library "rocksdb", unless
# it names a RocksDB by path. Otherwise nothing.
function(trommel_choose_rocksdb_target result)
  set(target "${TROMMEL_ROCKSDB_TARGET}")
  if(target AND NOT TARGET "${target}")
    message(FATAL_ERROR "TROMMEL_ROCKSDB_TARGET is ${target}, but there is no such target yet. "
      "Add RocksDB to the project before Trommel.")
  elseif(NOT target AND NOT ROCKSDB_LIBRARY AND NOT ROCKSDB_ROOT AND TARGET rocksdb)
    get_target_property(type rocksdb TYPE)
    # ExternalProject's targets cannot be linked.
    if(type MATCHES "_LIBRARY$")
      set(target rocksdb)
    endif()
  endif()
  set(${result} "${target}" PARENT_SCOPE)
endfunction()

# Older versions of RocksDB do not pass their headers on to what links them, so
# the target's private directories are searched too.
function(trommel_find_target_headers result target)
  set(directories "")
  foreach(property INTERFACE_INCLUDE_DIRECTORIES INCLUDE_DIRECTORIES)
    get_target_property(values ${target} ${property})
    if(values)
      string(REGEX REPLACE "\\$<BUILD_INTERFACE:([^>]*)>" "\\1" values "${values}")
      list(APPEND directories ${values})
    endif()
  endforeach()
  trommel_find(path found rocksdb/version.h PATHS ${directories}
    NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH)
  set(${result} ${found} PARENT_SCOPE)
endfunction()

# A generator expression that is 1 where the target is known to be compiled with
# RTTI. RocksDB's build turns RTTI off by the flags of each configuration.
function(trommel_target_rtti_condition result target)
  set(${result} 0 PARENT_SCOPE)
  get_target_property(imported ${target} IMPORTED)
  get_target_property(type ${target} TYPE)
  if(imported OR type STREQUAL INTERFACE_LIBRARY)
    return()
  endif()
  get_target_property(directory ${target} SOURCE_DIR)
  get_target_property(options ${target} COMPILE_OPTIONS)
  get_directory_property(flags DIRECTORY ${directory} DEFINITION CMAKE_CXX_FLAGS)
  if("${flags} ${options}" MATCHES -fno-rtti)
    return()
  endif()
  set(without 0)
  foreach(config IN LISTS CMAKE_BUILD_TYPE CMAKE_CONFIGURATION_TYPES)
    string(TOUPPER ${config} suffix)
    get_directory_property(flags DIRECTORY ${directory} DEFINITION CMAKE_CXX_FLAGS_${suffix})
    if(flags MATCHES -fno-rtti)
      string(APPEND without ",$<CONFIG:${config}>")
    endif()
  endforeach()
  set(${result} "$<NOT:$<OR:${without}>>" PARENT_SCOPE)
endfunction()

# Runs when the whole parent project has been read.
function(trommel_refuse_late_rocksdb_target)
  if(TARGET rocksdb)
    get_target_property(imported rocksdb IMPORTED)
    get_target_property(type rocksdb TYPE)
    if(NOT imported AND type MATCHES "STATIC|SHARED")
      message(FATAL_ERROR "The target rocksdb was defined after Trommel was added, so Trommel "
        "chose the system's RocksDB. Add RocksDB to the project first.")
    endif()
  endif()
endfunction()
