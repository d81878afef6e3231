trommel_add_test(trommel_budget_tests
  SOURCES
    allocation_test.cc
    budget_test.cc
    grown_tree.cc
    grown_tree_test.cc
    planner_test.cc
    witness_census_test.cc
  LIBRARIES trommel_test_database)
