# An application that is not part of Trommel's build. It takes Trommel from
# TROMMEL_GIT_URL or TROMMEL_DIR, and otherwise from the installed package.
cmake_minimum_required(VERSION 3.18)
project(application C CXX)

set(PARTS core rocksdb CACHE STRING "The components to use")

if(VENDORED_ROCKSDB AND NOT ROCKSDB_LAST)
  add_subdirectory(rocksdb)
endif()

if(TROMMEL_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(trommel GIT_REPOSITORY ${TROMMEL_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(trommel)
elseif(FROM_MAKEFILE)
  include(from_makefile.cmake)
elseif(TROMMEL_DIR)
  add_subdirectory(${TROMMEL_DIR} trommel)
else()
  find_package(trommel 1.0 REQUIRED COMPONENTS ${PARTS})
endif()

if(ROCKSDB_LAST)
  add_subdirectory(rocksdb)
endif()

foreach(part IN LISTS PARTS)
  add_executable(use_${part} use_${part}.cc)
  target_link_libraries(use_${part} PRIVATE trommel::${part})
endforeach()
