/* Trommel for C, and for the languages that reach RocksDB through its C API.
 *
 *   trommel_register();
 *   rocksdb_get_options_from_string(
 *       base, "block_based_table_factory={filter_policy=trommel:10}", options,
 *       &error);
 */
#ifndef TROMMEL_C_H_
#define TROMMEL_C_H_

#ifdef __cplusplus
extern "C" {
#endif

/* Lets option strings and OPTIONS files name Trommel's policies and prefix
 * extractor. Returns 0, or -1 if memory ran out. Safe to call repeatedly and
 * from any thread. */
__attribute__((visibility("default"))) int trommel_register(void);

#ifdef __cplusplus
}
#endif

#endif /* TROMMEL_C_H_ */
