add_executable(trommel_cli
  filter_commands.cc
  filter_options.cc
  sizing_commands.cc
  main.cc
  sst_commands.cc)
set_target_properties(trommel_cli PROPERTIES OUTPUT_NAME trommel)
target_link_libraries(trommel_cli PRIVATE
  trommel_filter_commands
  trommel_command_line
  trommel_sst_commands)
trommel_compile_quickly(trommel_cli)
