// The native methods of the package `trommel`.
#include <jni.h>
#include <rocksdb/table.h>
#include <rocksdb/utilities/object_registry.h>

#include <memory>
#include <new>
#include <string>
#include <vector>

#include "plugin/java/src/main/native/java_listener.h"
#include "trommel/rocksdb.h"

namespace trommel::java {
namespace {

// What the handle of a RocksJava Filter points to.
using FilterHandle = std::shared_ptr<const rocksdb::FilterPolicy>;

template <typename T>
T* FromHandle(jlong handle) {
  return reinterpret_cast<T*>(handle);  // NOLINT(performance-no-int-to-ptr)
}

void Throw(JNIEnv* env, const char* type, const char* message) {
  if (jclass found = env->FindClass(type)) env->ThrowNew(found, message);
}

// Returns the handle that `make` returns, or 0 with a Java error pending.
template <typename Make>
jlong MakeHandle(JNIEnv* env, const Make& make) {
  try {
    return reinterpret_cast<jlong>(make());
  } catch (const std::bad_alloc&) {
    Throw(env, "java/lang/OutOfMemoryError", "trommel: out of native memory");
    return 0;
  }
}

std::string ToString(JNIEnv* env, jstring text) {
  // The JVM may write a terminator, for which a std::string has room.
  std::string bytes(env->GetStringUTFLength(text), '\0');
  env->GetStringUTFRegion(text, 0, env->GetStringLength(text), bytes.data());
  return bytes;
}

FilterHandle* ConfigureFamily(JNIEnv* env, rocksdb::ColumnFamilyOptions* family,
                              jstring policy) {
  // Listeners are added from Java, which reaches through Kafka's adapter.
  rocksdb::DBOptions unused;
  const rocksdb::Status status =
      Configure(&unused, family, ToString(env, policy));
  if (status.IsMemoryLimit()) throw std::bad_alloc();
  if (!status.ok()) {
    Throw(env, "java/lang/IllegalArgumentException", status.getState());
    return nullptr;
  }
  return new FilterHandle(
      family->table_factory->GetOptions<rocksdb::BlockBasedTableOptions>()
          ->filter_policy);
}

std::shared_ptr<rocksdb::EventListener>* NewListenerHandle(JNIEnv* env,
                                                           jobject object) {
  // Weak, so that RocksDB does not keep a discarded class loader alive.
  jweak weak = env->NewWeakGlobalRef(object);
  // The first factory of a name wins, so a listener that an OPTIONS file names
  // also gets the shape that RocksJava expects.
  rocksdb::ObjectLibrary::Default()->AddFactory<rocksdb::EventListener>(
      plugin::kPluginName,
      [weak](const std::string& /*id*/,
             std::unique_ptr<rocksdb::EventListener>* owner,
             std::string* /*error*/) {
        *owner = std::make_unique<JavaListener>(weak);
        return owner->get();
      });
  return new std::shared_ptr<rocksdb::EventListener>(
      std::make_shared<JavaListener>(weak));
}

}  // namespace

extern "C" {

JNIEXPORT jlong JNICALL Java_trommel_PolicyFilter_configureOptions(
    JNIEnv* env, jclass /*type*/, jlong options, jstring policy) {
  return MakeHandle(env, [&] {
    return ConfigureFamily(env, FromHandle<rocksdb::Options>(options), policy);
  });
}

JNIEXPORT jlong JNICALL Java_trommel_PolicyFilter_configureFamily(
    JNIEnv* env, jclass /*type*/, jlong family, jstring policy) {
  return MakeHandle(env, [&] {
    return ConfigureFamily(
        env, FromHandle<rocksdb::ColumnFamilyOptions>(family), policy);
  });
}

JNIEXPORT void JNICALL Java_trommel_PolicyFilter_release(JNIEnv* /*env*/,
                                                         jclass /*type*/,
                                                         jlong filter) {
  delete FromHandle<FilterHandle>(filter);
}

JNIEXPORT jlong JNICALL Java_trommel_Listener_create(JNIEnv* env,
                                                     jobject listener) {
  return MakeHandle(env, [&] { return NewListenerHandle(env, listener); });
}

}  // extern "C"

}  // namespace trommel::java
