add_library(trommel_plugin_objects OBJECT
  api/c.cc
  api/configure.cc
  api/register.cc
  api/rewrite_filters.cc
  filter/builder.cc
  filter/delimiter_extractor.cc
  filter/reader.cc
  filter/size_classes.cc
  filter/sizer.cc
  policy/number_text.cc
  policy/policy.cc
  policy/policy_options.cc
  policy/policy_string.cc)
target_link_libraries(trommel_plugin_objects PUBLIC trommel_rocksdb_dependency)
target_include_directories(trommel_plugin_objects PUBLIC include)
add_subdirectory(budget)
add_subdirectory(sst)

# For this project's own programs, which also use the private headers. They
# call trommel::Register() themselves.
add_library(trommel_plugin STATIC $<TARGET_OBJECTS:trommel_plugin_objects>)
target_link_libraries(trommel_plugin PUBLIC trommel_block trommel_rocksdb_dependency)
target_include_directories(trommel_plugin PUBLIC include)

# The plugin is linked as its RocksDB is. A shared plugin would otherwise hold a
# private copy of a static RocksDB, and register with that.
if(TROMMEL_ROCKSDB_IS_SHARED)
  add_library(trommel_rocksdb SHARED)
  set_target_properties(trommel_rocksdb PROPERTIES
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}
    LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  # nodelete: RocksDB cannot forget a factory, so its code must stay mapped.
  target_link_options(trommel_rocksdb PRIVATE
    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map
    LINKER:-z,nodelete)
else()
  add_library(trommel_rocksdb STATIC)
  # Registers the plugin even in a program that names it only in strings.
  target_link_options(trommel_rocksdb INTERFACE -Wl,-u,trommel_autoload)
endif()
add_library(trommel::rocksdb ALIAS trommel_rocksdb)
target_sources(trommel_rocksdb PRIVATE
  api/autoload.cc
  $<TARGET_OBJECTS:trommel_plugin_objects>
  $<TARGET_OBJECTS:trommel_block_objects>)
target_include_directories(trommel_rocksdb PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
# The plugin fits only the RocksDB that it was built for, so applications get
# that one.
target_include_directories(trommel_rocksdb SYSTEM PUBLIC ${ROCKSDB_INCLUDE_DIR})
target_link_libraries(trommel_rocksdb PUBLIC ${TROMMEL_ROCKSDB_LINK_ITEMS} PRIVATE Threads::Threads)
target_compile_features(trommel_rocksdb INTERFACE cxx_std_${TROMMEL_ROCKSDB_CXX_STANDARD})
