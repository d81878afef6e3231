add_subdirectory(common)
add_subdirectory(filters)
add_subdirectory(sst)
add_subdirectory(cli)
