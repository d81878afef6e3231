/* Finds the copy of RocksDB's library that made an object. It needs no symbol
 * of RocksDB, so it can be loaded before the plugin, and tell it where to bind.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <jni.h>
#include <string.h>

/* `filter` is the handle of a built-in filter: a shared_ptr, whose first word
 * points to an object, whose first word points to its virtual table. Returns
 * the bytes of the library's path, or null. */
JNIEXPORT jbyteArray JNICALL Java_trommel_NativeLoader_libraryOf(JNIEnv* env,
                                                                 jclass loader,
                                                                 jlong filter) {
  (void)loader;
  /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
  const void* virtual_table = **(void***)filter;
  Dl_info library;
  if (dladdr(virtual_table, &library) == 0) return NULL;
  const jsize size = (jsize)strlen(library.dli_fname);
  jbyteArray path = (*env)->NewByteArray(env, size);
  if (path != NULL) {
    (*env)->SetByteArrayRegion(env, path, 0, size,
                               (const jbyte*)library.dli_fname);
  }
  return path;
}
