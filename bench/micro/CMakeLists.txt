find_package(benchmark REQUIRED)

add_executable(trommel-microbench contender.cc library.cc main.cc measure.cc models.cc)
target_link_libraries(trommel-microbench PRIVATE trommel_plugin trommel_core benchmark::benchmark)
