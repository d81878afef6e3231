trommel_add_test(trommel_budget_tests
  SOURCES
    allocation_test.cc
    fit_test.cc
    level_guess_test.cc
    lifetime_test.cc
    listener_test.cc
    miss_model_test.cc
    price_test.cc
    report_test.cc
    rewrite_filters_test.cc
    sampler_test.cc
  LIBRARIES trommel_test_database)

if(TROMMEL_TOOLS)
  trommel_add_test(trommel_budget_scene_tests
    SOURCES scenes_test.cc
    LIBRARIES trommel_bench_scenes)
endif()
