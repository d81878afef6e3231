target_sources(trommel_plugin_objects PRIVATE
  allocation.cc
  block_cache.cc
  database.cc
  file_budget.cc
  level_guess.cc
  listener.cc
  miss_model.cc
  note.cc
  pool.cc
  price.cc
  report.cc
  sampler.cc
  store.cc)
