add_executable(trommel_cli
  filter_commands.cc
  filter_options.cc
  sizing_commands.cc
  main.cc)
set_target_properties(trommel_cli PROPERTIES OUTPUT_NAME trommel)
target_link_libraries(trommel_cli PRIVATE
  trommel_filter_commands
  trommel_command_line)
if(TROMMEL_ROCKSDB)
  target_sources(trommel_cli PRIVATE sst_commands.cc)
  target_link_libraries(trommel_cli PRIVATE trommel_sst_commands)
else()
  target_sources(trommel_cli PRIVATE without_rocksdb.cc)
endif()
trommel_compile_quickly(trommel_cli)
