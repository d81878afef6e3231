# Tells RocksDB's CMake build what trommel.mk tells its make build. RocksDB
# compiles the sources into its own library, so no target is defined here.

foreach(name SOURCES HEADERS OPTIONS INCLUDES LDFLAGS)
  file(STRINGS trommel.mk line REGEX "^trommel_${name} = ")
  string(REPLACE "trommel_${name} = " "" mk_${name} "${line}")
endforeach()
foreach(name SOURCES HEADERS INCLUDES)
  separate_arguments(mk_${name})
endforeach()
list(TRANSFORM mk_INCLUDES PREPEND "${CMAKE_CURRENT_SOURCE_DIR}/")

set(trommel_SOURCES ${mk_SOURCES} PARENT_SCOPE)
set(trommel_HEADERS ${mk_HEADERS} PARENT_SCOPE)
set(trommel_COMPILE_FLAGS ${mk_OPTIONS} PARENT_SCOPE)
set(trommel_INCLUDE_PATHS ${mk_INCLUDES} PARENT_SCOPE)
set(trommel_CMAKE_EXE_LINKER_FLAGS ${mk_LDFLAGS} PARENT_SCOPE)
