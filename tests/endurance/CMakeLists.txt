add_library(trommel_workload STATIC workload.cc)
target_link_libraries(trommel_workload PUBLIC trommel_plugin trommel_test_support)

foreach(program crash stress)
  add_executable(trommel_${program} ${program}.cc)
  target_link_libraries(trommel_${program} PRIVATE trommel_workload)
endforeach()
add_test(NAME Endurance.AcknowledgedKeysSurviveKills COMMAND trommel_crash 6)
add_test(NAME Endurance.ConcurrentLookupsAreRight COMMAND trommel_stress 100000)

trommel_add_test(trommel_concurrency_test
  SOURCES concurrency_test.cc pool_test.cc
  LIBRARIES trommel_test_host)
