/* Uses Trommel through RocksDB's C API.
 *
 *   cc c_api.c $(pkg-config --cflags --libs trommel-rocksdb)
 *   ./a.out /tmp/example-db
 */
#include <rocksdb/c.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <trommel/c.h>

static void Check(const char* error) {
  if (error == NULL) return;
  fprintf(stderr, "%s\n", error);
  exit(1);
}

static int Has(rocksdb_t* db, const char* key) {
  rocksdb_readoptions_t* read = rocksdb_readoptions_create();
  char* error = NULL;
  size_t size = 0;
  char* value = rocksdb_get(db, read, key, strlen(key), &size, &error);
  Check(error);
  const int found = value != NULL;
  rocksdb_free(value);
  rocksdb_readoptions_destroy(read);
  return found;
}

int main(int argc, char** argv) {
  if (argc != 2) Check("usage: c_api DATABASE_DIRECTORY");

  char* error = NULL;
  rocksdb_options_t* options = rocksdb_options_create();
  rocksdb_options_set_create_if_missing(options, 1);
  trommel_configure(options, "trommel:10", &error);
  Check(error);
  rocksdb_t* db = rocksdb_open(options, argv[1], &error);
  Check(error);

  rocksdb_writeoptions_t* write = rocksdb_writeoptions_create();
  rocksdb_put(db, write, "gold", 4, "kept", 4, &error);
  Check(error);
  /* Filters live in SST files, so write one. */
  rocksdb_compact_range(db, NULL, 0, NULL, 0);
  rocksdb_close(db);

  db = rocksdb_open(options, argv[1], &error);
  Check(error);
  const int gold = Has(db, "gold");
  const int gravel = Has(db, "gravel");
  printf("gold: %d, gravel: %d\n", gold, gravel);

  rocksdb_close(db);
  rocksdb_writeoptions_destroy(write);
  rocksdb_options_destroy(options);
  return gold && !gravel ? 0 : 1;
}
