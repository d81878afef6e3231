# The SST kinds and what they stand on: all that the plugin takes from core/.
add_library(trommel_block_objects OBJECT
  base/simd.cc
  block/block.cc
  block/hash_list.cc
  block/kind.cc)
add_subdirectory(block/bloom)
add_subdirectory(block/cuckoo)
add_subdirectory(block/ribbon)

add_library(trommel_block STATIC $<TARGET_OBJECTS:trommel_block_objects>)

if(NOT TARGET PkgConfig::zstd)
  return()
endif()
add_library(trommel_core STATIC $<TARGET_OBJECTS:trommel_block_objects>)
add_library(trommel::core ALIAS trommel_core)
set_target_properties(trommel_core PROPERTIES OUTPUT_NAME trommel EXPORT_NAME core)
target_include_directories(trommel_core INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(trommel_core PUBLIC cxx_std_17)
add_subdirectory(library)
