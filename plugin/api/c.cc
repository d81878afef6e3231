// The C API.
//
// RocksDB does not publish the definitions of its C types. In every supported
// version, a rocksdb_options_t holds one Options and nothing else, and a
// rocksdb_filterpolicy_t is a FilterPolicy that RocksDB uses only as such.
#include "trommel/c.h"

#include <rocksdb/convenience.h>

#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>
#include <utility>

#include "plugin/policy/policy.h"
#include "plugin/policy/policy_options.h"
#include "plugin/policy/policy_string.h"
#include "trommel/rocksdb.h"

namespace trommel::plugin {
namespace {

void SaveError(const char* message, char** errptr) {
  if (errptr == nullptr) return;
  std::free(*errptr);
  *errptr = strdup(message);
}

// Runs `call`, and stores its error in the manner of rocksdb/c.h.
template <typename Call>
void CallFromC(const char* policy, char** errptr, const Call& call) {
  try {
    // This comes first, because another version lays out its options otherwise.
    rocksdb::Status status = CheckLoadedRocksDb();
    if (status.ok()) {
      status =
          policy == nullptr ? InvalidArgument("the policy is NULL") : call();
    }
    if (!status.ok()) SaveError(status.ToString().c_str(), errptr);
  } catch (const std::bad_alloc&) {
    SaveError("trommel: out of memory", errptr);
  }
}

}  // namespace
}  // namespace trommel::plugin

void trommel_configure(rocksdb_options_t* options, const char* policy,
                       char** errptr) {
  trommel::plugin::CallFromC(policy, errptr, [&] {
    return trommel::Configure(
        reinterpret_cast<ROCKSDB_NAMESPACE::Options*>(options), policy);
  });
}

rocksdb_filterpolicy_t* trommel_filterpolicy_create(const char* policy,
                                                    char** errptr) {
  ROCKSDB_NAMESPACE::FilterPolicy* result = nullptr;
  trommel::plugin::CallFromC(policy, errptr, [&] {
    trommel::Register();
    trommel::PolicyOptions options;
    auto status = trommel::plugin::ParsePolicyString(policy, &options);
    if (!status.ok()) return status;
    auto made = std::make_unique<trommel::plugin::Policy>(std::move(options));
    status = made->PrepareOptions({});
    if (status.ok()) result = made.release();
    return status;
  });
  return reinterpret_cast<rocksdb_filterpolicy_t*>(result);
}

int trommel_register() {
  try {
    trommel::Register();
    return 0;
  } catch (const std::bad_alloc&) {
    return -1;
  }
}
