// The native methods of the package `trommel`.
#include <jni.h>
#include <rocksdb/db.h>
#include <rocksdb/table.h>
#include <rocksdb/utilities/object_registry.h>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <new>
#include <string>
#include <vector>

#include "plugin/java/src/main/native/java_listener.h"
#include "plugin/policy/partitioning.h"
#include "plugin/policy/policy_string.h"
#include "trommel/rocksdb.h"

namespace trommel::java {
namespace {

// What the handles of RocksJava's Filter and AbstractEventListener point to.
using FilterHandle = std::shared_ptr<const rocksdb::FilterPolicy>;
using ListenerHandle = std::shared_ptr<rocksdb::EventListener>;
using Family = rocksdb::ColumnFamilyOptions;

template <typename T>
T* FromHandle(jlong handle) {
  return reinterpret_cast<T*>(handle);  // NOLINT(performance-no-int-to-ptr)
}

template <typename T>
jlong ToHandle(T* object) {
  return reinterpret_cast<jlong>(object);
}

void Throw(JNIEnv* env, const char* type, const char* message) {
  if (jclass found = env->FindClass(type)) env->ThrowNew(found, message);
}

// Returns what `call` returns, or zero with a Java error pending.
template <typename Call>
auto Guarded(JNIEnv* env, const Call& call) -> decltype(call()) {
  try {
    return call();
  } catch (const std::bad_alloc&) {
    Throw(env, "java/lang/OutOfMemoryError", "trommel: out of native memory");
    return decltype(call())();
  }
}

std::string ToString(JNIEnv* env, jstring text) {
  // The JVM may write a terminator, for which a std::string has room.
  std::string bytes(env->GetStringUTFLength(text), '\0');
  env->GetStringUTFRegion(text, 0, env->GetStringLength(text), bytes.data());
  return bytes;
}

// Paths and names of families need not be the modified UTF-8 of JNI's strings.
jbyteArray ToBytes(JNIEnv* env, const std::string& text) {
  const auto size = static_cast<jsize>(text.size());
  jbyteArray bytes = env->NewByteArray(size);
  if (bytes != nullptr) {
    env->SetByteArrayRegion(bytes, 0, size,
                            reinterpret_cast<const jbyte*>(text.data()));
  }
  return bytes;
}

const rocksdb::BlockBasedTableOptions& TableOptions(const Family& family) {
  return *family.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>();
}

// Returns false with a Java exception pending.
bool ConfigureFamily(JNIEnv* env, Family* family, const std::string& policy) {
  // RocksJava needs a JavaListener in the place of the one that this takes.
  rocksdb::DBOptions unused;
  const rocksdb::Status status = Configure(&unused, family, policy);
  if (status.IsMemoryLimit()) throw std::bad_alloc();
  if (!status.ok()) {
    Throw(env, "java/lang/IllegalArgumentException", status.getState());
  }
  return status.ok();
}

ListenerHandle* NewListenerHandle(JNIEnv* env, jobject object) {
  // Weak, so that RocksDB does not keep a discarded class loader alive.
  jweak weak = env->NewWeakGlobalRef(object);
  // The first factory of a name wins, so a listener that an option string names
  // also gets the shape that RocksJava expects.
  rocksdb::ObjectLibrary::Default()->AddFactory<rocksdb::EventListener>(
      plugin::kPluginName,
      [weak](const std::string& /*id*/,
             std::unique_ptr<rocksdb::EventListener>* owner,
             std::string* /*error*/) {
        *owner = std::make_unique<JavaListener>(weak);
        return owner->get();
      });
  return new ListenerHandle(std::make_shared<JavaListener>(weak));
}

void AddListener(JNIEnv* env, const ListenerHandle& ours,
                 std::vector<ListenerHandle>* listeners) {
  const auto stands_for = [env](jobject object) {
    return [env, object](const ListenerHandle& listener) {
      return plugin::IsListener(listener) &&
             env->IsSameObject(static_cast<JavaListener&>(*listener).object(),
                               object);
    };
  };
  // These belong to a copy of Trommel whose class loader is gone.
  listeners->erase(
      std::remove_if(listeners->begin(), listeners->end(), stands_for(nullptr)),
      listeners->end());
  if (std::none_of(listeners->begin(), listeners->end(),
                   stands_for(static_cast<JavaListener&>(*ours).object()))) {
    listeners->push_back(ours);
  }
}

}  // namespace

extern "C" {

JNIEXPORT jlong JNICALL Java_trommel_PolicyFilter_familyPart(JNIEnv* /*env*/,
                                                             jclass /*type*/,
                                                             jlong options) {
  return ToHandle<Family>(FromHandle<rocksdb::Options>(options));
}

JNIEXPORT jboolean JNICALL Java_trommel_PolicyFilter_isFit(JNIEnv* env,
                                                           jclass /*type*/,
                                                           jstring policy) {
  return Guarded(env, [&] {
    const std::string text = ToString(env, policy);
    Family trial;
    plugin::FullOptions options;
    return ConfigureFamily(env, &trial, text) &&
           plugin::ParsePolicyString(text, &options).ok() && options.fit;
  });
}

JNIEXPORT void JNICALL Java_trommel_PolicyFilter_tryOnCopy(JNIEnv* env,
                                                           jclass /*type*/,
                                                           jlong family,
                                                           jstring policy) {
  Guarded(env, [&] {
    Family copy = *FromHandle<Family>(family);
    ConfigureFamily(env, &copy, ToString(env, policy));
  });
}

JNIEXPORT jlong JNICALL Java_trommel_PolicyFilter_configure(JNIEnv* env,
                                                            jclass /*type*/,
                                                            jlong family,
                                                            jstring policy) {
  return Guarded(env, [&]() -> jlong {
    auto* options = FromHandle<Family>(family);
    if (!ConfigureFamily(env, options, ToString(env, policy))) return 0;
    return ToHandle(new FilterHandle(TableOptions(*options).filter_policy));
  });
}

JNIEXPORT jboolean JNICALL Java_trommel_PolicyFilter_isPartitioned(
    JNIEnv* /*env*/, jclass /*type*/, jlong family) {
  return TableOptions(*FromHandle<Family>(family)).partition_filters;
}

JNIEXPORT jboolean JNICALL Java_trommel_PolicyFilter_canPartition(
    JNIEnv* env, jclass /*type*/, jlong family) {
  return Guarded(env, [&] {
    rocksdb::BlockBasedTableOptions copy =
        TableOptions(*FromHandle<Family>(family));
    return plugin::PartitionIfSafe(&copy);
  });
}

JNIEXPORT void JNICALL Java_trommel_PolicyFilter_release(JNIEnv* /*env*/,
                                                         jclass /*type*/,
                                                         jlong filter) {
  delete FromHandle<FilterHandle>(filter);
}

JNIEXPORT jlong JNICALL Java_trommel_PolicyFilter_watch(JNIEnv* env,
                                                        jclass /*type*/,
                                                        jlong filter) {
  return Guarded(env, [&] {
    return ToHandle(
        new FilterHandle::weak_type(*FromHandle<FilterHandle>(filter)));
  });
}

JNIEXPORT jboolean JNICALL Java_trommel_PolicyFilter_isAlive(JNIEnv* /*env*/,
                                                             jclass /*type*/,
                                                             jlong watched) {
  return !FromHandle<FilterHandle::weak_type>(watched)->expired();
}

JNIEXPORT jlong JNICALL Java_trommel_Listener_create(JNIEnv* env,
                                                     jobject listener) {
  return Guarded(env,
                 [&] { return ToHandle(NewListenerHandle(env, listener)); });
}

JNIEXPORT jlong JNICALL Java_trommel_Listener_databasePart(JNIEnv* /*env*/,
                                                           jclass /*type*/,
                                                           jlong options) {
  return ToHandle<rocksdb::DBOptions>(FromHandle<rocksdb::Options>(options));
}

JNIEXPORT void JNICALL Java_trommel_Listener_add(JNIEnv* env, jclass /*type*/,
                                                 jlong listener,
                                                 jlong database) {
  Guarded(env, [&] {
    AddListener(env, *FromHandle<ListenerHandle>(listener),
                &FromHandle<rocksdb::DBOptions>(database)->listeners);
  });
}

JNIEXPORT jbyteArray JNICALL Java_trommel_Trommel_reportBytes(JNIEnv* env,
                                                              jclass /*type*/) {
  return Guarded(env, [&] { return ToBytes(env, Report()); });
}

JNIEXPORT jlong JNICALL Java_trommel_Trommel_rewrite(JNIEnv* env, jclass type,
                                                     jlong db,
                                                     jlong max_bytes) {
  return Guarded(env, [&]() -> jlong {
    uint64_t rewritten = 0;
    const rocksdb::Status status =
        RewriteFilters(FromHandle<rocksdb::DB>(db), max_bytes, &rewritten);
    if (status.ok()) return static_cast<jlong>(rewritten);
    jmethodID fail = env->GetStaticMethodID(type, "throwStatus", "(B[B)V");
    jbyteArray message = fail ? ToBytes(env, status.ToString()) : nullptr;
    if (message != nullptr) {
      env->CallStaticVoidMethod(type, fail, static_cast<jbyte>(status.code()),
                                message);
    }
    return 0;
  });
}

}  // extern "C"

}  // namespace trommel::java
