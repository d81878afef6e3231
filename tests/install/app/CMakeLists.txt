# An application that is not part of Trommel's build. It takes Trommel from
# TROMMEL_GIT_URL if that is set, and otherwise from the installed package.
cmake_minimum_required(VERSION 3.18)
project(application C CXX)

option(CORE_ONLY "Use the filter library without RocksDB" OFF)

if(TROMMEL_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(trommel GIT_REPOSITORY ${TROMMEL_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(trommel)
elseif(CORE_ONLY)
  find_package(trommel 1.0 REQUIRED COMPONENTS core)
else()
  find_package(trommel 1.0 REQUIRED COMPONENTS core rocksdb)
endif()

add_executable(use_core use_core.cc)
target_link_libraries(use_core PRIVATE trommel::core)

if(NOT CORE_ONLY)
  add_executable(use_plugin use_plugin.cc)
  target_link_libraries(use_plugin PRIVATE trommel::rocksdb)
endif()
