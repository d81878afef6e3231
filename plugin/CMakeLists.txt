add_library(trommel_plugin_objects OBJECT)
target_link_libraries(trommel_plugin_objects PUBLIC trommel_rocksdb_dependency)
target_include_directories(trommel_plugin_objects PUBLIC include)
add_subdirectory(budget)

# For this project's own programs, which also use the private headers. They
# call trommel::Register() themselves.
add_library(trommel_plugin STATIC $<TARGET_OBJECTS:trommel_plugin_objects>)
target_link_libraries(trommel_plugin PUBLIC trommel_block trommel_rocksdb_dependency)
target_include_directories(trommel_plugin PUBLIC include)
