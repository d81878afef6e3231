find_package(benchmark REQUIRED)

add_executable(trommel-microbench filter.cc main.cc measure.cc)
target_link_libraries(trommel-microbench PRIVATE trommel_plugin benchmark::benchmark)

target_sources(trommel-microbench PRIVATE library.cc)
target_link_libraries(trommel-microbench PRIVATE trommel_core)
