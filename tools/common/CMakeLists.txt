add_library(trommel_tools_common STATIC
  byte_source.cc
  chart.cc
  chart_scale.cc
  console.cc
  error.cc
  escape.cc
  hex.cc
  key_reader.cc
  line_shapes.cc
  options_file.cc
  output_file.cc
  progress.cc
  statistics.cc
  table.cc
  text_source.cc
  units.cc
  zstd_source.cc)
target_link_libraries(trommel_tools_common
  PUBLIC fmt::fmt Threads::Threads
  PRIVATE PkgConfig::zstd)

# Compiled into each program, so that a unity build parses CLI11 once for each.
add_library(trommel_command_line INTERFACE)
target_sources(trommel_command_line INTERFACE
  ${CMAKE_CURRENT_SOURCE_DIR}/command_line.cc)
target_compile_definitions(trommel_command_line INTERFACE
  TROMMEL_COMMAND_VERSION="${PROJECT_VERSION}")
target_link_libraries(trommel_command_line INTERFACE trommel_tools_common CLI11::CLI11)
