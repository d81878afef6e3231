add_subdirectory(common)
add_subdirectory(filters)
add_subdirectory(cli)
