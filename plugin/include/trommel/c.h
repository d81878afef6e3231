/* Trommel for C, and for the languages that reach RocksDB through its C API.
 *
 *   char* error = NULL;
 *   trommel_configure(options, "trommel:fit", &error);
 *
 * Errors follow the convention of rocksdb/c.h. On entry, *errptr is NULL or an
 * earlier message. A call that succeeds leaves it alone. A call that fails
 * frees the earlier message and stores its own, which the caller releases with
 * rocksdb_free.
 */
#ifndef TROMMEL_C_H_
#define TROMMEL_C_H_

#include <stdint.h> /* NOLINT(modernize-deprecated-headers) */

#ifdef __cplusplus
extern "C" {
#endif

/* These are defined by RocksDB, under the same names. */
struct rocksdb_t;
struct rocksdb_options_t;
struct rocksdb_filterpolicy_t;

#pragma GCC visibility push(default)

/* Sets the filter policy that the string `policy` names, and adds Trommel's
 * listener unless it is there. Call it after setting the other table options:
 * they are kept, except that trommel:fit partitions filters that are cached.
 * After an error, the options are unchanged.
 *
 * With column families, call it on the options of each family, and on the
 * options that open the database. */
void trommel_configure(struct rocksdb_options_t* options, const char* policy,
                       char** errptr);

/* Returns the policy alone, without the listener, or NULL after an error. Hand
 * it to rocksdb_block_based_options_set_filter_policy, which takes ownership,
 * or release it with rocksdb_filterpolicy_destroy. */
struct rocksdb_filterpolicy_t* trommel_filterpolicy_create(const char* policy,
                                                           char** errptr);

/* Returns trommel::Report's JSON, which the caller releases with rocksdb_free,
 * or NULL after an error. */
char* trommel_report(char** errptr);

/* As trommel::RewriteFilters. Returns the bytes of the files that it rewrote,
 * after an error too. */
uint64_t trommel_rewrite_filters(struct rocksdb_t* db, uint64_t max_bytes,
                                 char** errptr);

/* Lets option strings and OPTIONS files name Trommel's policies, listener and
 * prefix extractor. Returns 0, or -1 if memory ran out. Safe to call repeatedly
 * and from any thread. */
int trommel_register(void);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif /* TROMMEL_C_H_ */
