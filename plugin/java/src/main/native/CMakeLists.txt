# The jar's native libraries: the locator, and the plugin for each minor version
# of RocksDB. Maven runs this build.
cmake_minimum_required(VERSION 3.18)
project(trommel_jni LANGUAGES C CXX)

set(JAVA_HOME "" CACHE PATH "The JDK")
set(TROMMEL_OUTPUT "" CACHE PATH "The folder of the jar that takes the libraries")
set(TROMMEL_ROCKSDBS "" CACHE STRING
  "Versions of RocksDB, or folders of its headers, with commas between them; by default, those of rocksdbs.txt")
option(TROMMEL_WERROR "Treat warnings as errors" OFF)

get_filename_component(root ../../../../.. ABSOLUTE)
include(${root}/cmake/Compiler.cmake)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
include_directories(${root} ${root}/core/include ${root}/plugin/include)
include_directories(SYSTEM ${JAVA_HOME}/include ${JAVA_HOME}/include/linux)
add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-fno-rtti>)
# With -z now, a RocksDB that lacks a symbol fails the load, not a later call.
add_link_options(-s LINKER:-z,now
  LINKER:--version-script=${PROJECT_SOURCE_DIR}/exports.map)

file(STRINGS ${root}/trommel.mk directories REGEX "^trommel_DIRECTORIES = ")
string(REGEX MATCHALL "[^ ]+/[^ ]+" directories "${directories}")
foreach(directory IN LISTS directories)
  string(REGEX MATCH "^[^/]+" part ${directory})
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${root}/${directory}/*.cc)
  list(APPEND ${part}_sources ${found})
endforeach()
# The Java side decides when to register.
list(FILTER plugin_sources EXCLUDE REGEX "/autoload.cc$")

file(REMOVE_RECURSE ${TROMMEL_OUTPUT})
add_library(locator MODULE locator.c)
target_link_libraries(locator PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(locator PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${TROMMEL_OUTPUT})

# Stands for RocksDB among the plugin's dependencies. NativeLoader.java writes
# the real path over this library's name, which is as long as a path can be.
string(REPEAT "@" 4095 placeholder_name)
file(CONFIGURE OUTPUT placeholder.c CONTENT "")
add_library(placeholder SHARED ${PROJECT_BINARY_DIR}/placeholder.c)
set_target_properties(placeholder PROPERTIES NO_SONAME ON)
target_link_options(placeholder PRIVATE LINKER:-soname=${placeholder_name})
set(CMAKE_SKIP_RPATH ON)

string(REPLACE "," ";" rocksdbs "${TROMMEL_ROCKSDBS}")
if(NOT rocksdbs)
  file(STRINGS ${root}/plugin/java/rocksdbs.txt rocksdbs REGEX "^[0-9]")
  list(TRANSFORM rocksdbs REPLACE "[ \t].*" "")
endif()
foreach(rocksdb IN LISTS rocksdbs)
  execute_process(COMMAND ${PROJECT_SOURCE_DIR}/rocksdb-headers ${rocksdb}
    OUTPUT_VARIABLE headers OUTPUT_STRIP_TRAILING_WHITESPACE RESULT_VARIABLE failed)
  if(failed)
    message(FATAL_ERROR "No headers for RocksDB ${rocksdb}; see the error above.")
  endif()
  file(READ ${headers}/rocksdb/version.h text)
  string(REGEX MATCH "MAJOR ([0-9]+)\n#define ROCKSDB_MINOR ([0-9]+)" text "${text}")
  set(version ${CMAKE_MATCH_1}.${CMAKE_MATCH_2})
  list(APPEND versions ${version})

  # The ABI of std::string that the jars on Maven Central were built with.
  if(version VERSION_LESS 11)
    set(abi 0)
  else()
    set(abi 1)
  endif()
  if(NOT TARGET core_abi${abi})
    add_library(core_abi${abi} OBJECT ${core_sources})
    target_compile_definitions(core_abi${abi} PUBLIC _GLIBCXX_USE_CXX11_ABI=${abi})
  endif()

  set(plugin trommel-${version})
  add_library(${plugin} MODULE ${plugin_sources} jni.cc)
  target_include_directories(${plugin} SYSTEM PRIVATE ${headers})
  target_compile_features(${plugin} PRIVATE cxx_std_20)
  target_link_libraries(${plugin} PRIVATE core_abi${abi} placeholder)
  # nodelete: RocksDB cannot forget a factory, so its code must stay mapped.
  target_link_options(${plugin} PRIVATE LINKER:--no-as-needed LINKER:-z,nodelete)
  set_target_properties(${plugin} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${TROMMEL_OUTPUT})
endforeach()

list(JOIN versions ", " versions)
file(WRITE ${TROMMEL_OUTPUT}/versions "${versions}")
