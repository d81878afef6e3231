cmake_minimum_required(VERSION 3.18)

# As RocksDB's plugin/trommel, the project is still RocksDB's.
if(PROJECT_NAME STREQUAL "rocksdb")
  include(cmake/InTree.cmake)
  return()
endif()

project(trommel VERSION 1.2.0 LANGUAGES C CXX
  DESCRIPTION "Filters for RocksDB that waste fewer reads in the same memory")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(TROMMEL_ROCKSDB "Build the RocksDB plugin" ON)
option(TROMMEL_TOOLS "Build the commands, and with the plugin the benchmarks" ${top_level})
option(TROMMEL_WERROR "Treat compiler warnings as errors" OFF)
option(TROMMEL_FUZZ "Build the libFuzzer targets (needs Clang)" OFF)
if(top_level)
  option(BUILD_TESTING "Build the tests" ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
endif()

include(GNUInstallDirs)
# How an installed command finds the plugin, wherever the prefix is moved.
file(RELATIVE_PATH TROMMEL_BIN_TO_LIB
  ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(core)
if(TROMMEL_ROCKSDB)
  add_subdirectory(plugin)
endif()
if(TROMMEL_TOOLS)
  add_subdirectory(tools)
  if(TROMMEL_ROCKSDB)
    add_subdirectory(bench)
  endif()
endif()
if(top_level AND BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/Install.cmake)
if(top_level)
  include(cmake/Package.cmake)
endif()
