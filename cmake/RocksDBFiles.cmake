# Functions that find and examine a built RocksDB. They are installed too, for
# trommel-config.cmake.

# Like find_library (KIND library) and find_path (KIND path), but not cached, so
# that the result follows a changed setting.
function(trommel_find kind result)
  unset(trommel_found CACHE)
  cmake_language(CALL find_${kind} trommel_found ${ARGN})
  set(${result} ${trommel_found} PARENT_SCOPE)
  unset(trommel_found CACHE)
endfunction()

# The headers that belong to a library, in an install prefix or a source tree.
function(trommel_find_rocksdb_headers result library)
  get_filename_component(directory ${library} DIRECTORY)
  trommel_find(path found rocksdb/version.h NO_DEFAULT_PATH
    PATHS ${directory}/include ${directory}/../include ${directory}/../../include)
  set(${result} ${found} PARENT_SCOPE)
endfunction()

function(trommel_read_rocksdb_version result include_dir)
  file(READ ${include_dir}/rocksdb/version.h header)
  set(parts "")
  foreach(part MAJOR MINOR PATCH)
    string(REGEX MATCH "#define ROCKSDB_${part} +([0-9]+)" definition "${header}")
    list(APPEND parts ${CMAKE_MATCH_1})
  endforeach()
  list(JOIN parts . version)
  set(${result} ${version} PARENT_SCOPE)
endfunction()

# Whether the library has type information, which upstream release builds omit.
function(trommel_rocksdb_has_rtti result library)
  set(table -D)
  if(library MATCHES "\\.a$")
    set(table -g)
  endif()
  execute_process(COMMAND ${CMAKE_NM} ${table} --defined-only ${library}
    OUTPUT_VARIABLE symbols ERROR_QUIET)
  set(${result} OFF PARENT_SCOPE)
  if(symbols MATCHES "_ZTIN[0-9A-Za-z_]+12FilterPolicyE")
    set(${result} ON PARENT_SCOPE)
  endif()
endfunction()

# An archive does not record the libraries that it needs, but its undefined
# symbols give them away.
function(trommel_find_archive_dependencies result archive)
  get_filename_component(directory ${archive} DIRECTORY)
  execute_process(COMMAND ${CMAKE_NM} --undefined-only ${archive}
    OUTPUT_VARIABLE symbols ERROR_QUIET)
  set(names snappy z bz2 lz4 zstd uring jemalloc numa memkind tbb)
  set(prefixes _ZN6snappy deflate BZ2_ LZ4_ ZSTD_ io_uring_ mallocx numa_ memkind_ _ZN3tbb)
  set(libraries "")
  foreach(name prefix IN ZIP_LISTS names prefixes)
    if(symbols MATCHES " U ${prefix}")
      # conda's prefix has zlib only under its run-time name.
      trommel_find(library found NAMES ${name} lib${name}.so.1 NAMES_PER_DIR HINTS ${directory})
      if(NOT found)
        message(FATAL_ERROR "${archive} needs lib${name}, which was not found. Install its "
          "development files, or list all that the archive needs in ROCKSDB_DEPENDENCIES.")
      endif()
      list(APPEND libraries ${found})
    endif()
  endforeach()
  set(${result} ${libraries} PARENT_SCOPE)
endfunction()

# All that a program links in order to use the library, the library first.
function(trommel_rocksdb_link_items result library)
  set(items ${library})
  if(DEFINED ROCKSDB_DEPENDENCIES)
    list(APPEND items ${ROCKSDB_DEPENDENCIES})
  elseif(library MATCHES "\\.a$")
    trommel_find_archive_dependencies(dependencies ${library})
    list(APPEND items ${dependencies} -pthread ${CMAKE_DL_LIBS})
  endif()
  # A prefix such as conda's was built by a newer toolchain, and brings its C++ runtime.
  get_filename_component(directory ${library} DIRECTORY)
  if(EXISTS ${directory}/libstdc++.so)
    list(APPEND items ${directory}/libstdc++.so)
    # A newer assembler marks "push symbol@GOTPCREL" as relaxable, and GNU ld 2.40
    # then rewrites it as a jump, which crashes BackupEngine. Other archives go
    # without the flag, because it breaks programs that are linked -static-pie.
    if(library MATCHES "\\.a$")
      list(APPEND items -Wl,--no-relax)
    endif()
  endif()
  set(${result} ${items} PARENT_SCOPE)
endfunction()
