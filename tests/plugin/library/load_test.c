/* Fails unless the plugin has registered itself: by a call (CALL_REGISTER), by
 * being loaded from the path in argv[1] (LOAD_PLUGIN), or by being linked. */
#include <dlfcn.h>
#include <rocksdb/c.h>
#include <stdio.h>
#include <string.h>

#include "trommel/c.h"

/* Only the plugin finds fault with this string; RocksDB alone ignores it. */
static int IsRegistered(void) {
  rocksdb_options_t* base = rocksdb_options_create();
  rocksdb_options_t* options = rocksdb_options_create();
  char* error = NULL;
  rocksdb_get_options_from_string(
      base, "block_based_table_factory={filter_policy=trommel.blom:10}",
      options, &error);
  const int registered = error != NULL && strstr(error, "unknown kind") != NULL;
  puts(error != NULL ? error : "no error");
  rocksdb_free(error);
  rocksdb_options_destroy(options);
  rocksdb_options_destroy(base);
  return registered;
}

#ifdef CALL_REGISTER
int main(void) { return trommel_register() == 0 && IsRegistered() ? 0 : 1; }
#elif !defined(LOAD_PLUGIN)
int main(void) { return IsRegistered() ? 0 : 1; }
#else
int main(int argc, char** argv) {
  if (argc != 2 || IsRegistered()) return 1;
  void* plugin = dlopen(argv[1], RTLD_NOW);
  if (plugin == NULL) {
    puts(dlerror());
    return 1;
  }
  /* The factories must outlast this. */
  dlclose(plugin);
  return IsRegistered() ? 0 : 1;
}
#endif
