target_sources(trommel_plugin_objects PRIVATE
  allocation.cc
  budget.cc
  file_budget.cc
  inferred_tree.cc
  inferred_trees.cc
  listener.cc
  lookup_sampler.cc
  miss_model.cc
  note.cc
  planner.cc
  reported_database.cc
  table_properties.cc
  tree.cc)
