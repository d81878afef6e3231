trommel_add_test(trommel_budget_tests
  SOURCES
    allocation_test.cc
    grown_tree.cc
    grown_tree_test.cc
    lifetime_test.cc
    listener_test.cc
  LIBRARIES trommel_test_database)

if(TROMMEL_TOOLS)
  trommel_add_test(trommel_budget_scene_tests
    SOURCES scenes_test.cc
    LIBRARIES trommel_bench_scenes)
endif()
