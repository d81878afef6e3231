target_sources(trommel_plugin_objects PRIVATE
  allocation.cc
  budget.cc
  listener.cc
  note.cc
  planner.cc
  witness_census.cc)
