add_library(trommel_test_programs STATIC run_program.cc)
target_compile_definitions(trommel_test_programs PRIVATE
  TROMMEL_COMMAND_PATH="$<TARGET_FILE:trommel_cli>")
add_dependencies(trommel_test_programs trommel_cli)
trommel_compile_quickly(trommel_test_programs)
