// The C API.
//
// RocksDB does not publish the definitions of its C types. In every supported
// version, a rocksdb_options_t holds one Options and nothing else, a rocksdb_t
// begins with its DB*, and a rocksdb_filterpolicy_t is a FilterPolicy that
// RocksDB uses only as such.
#include "trommel/c.h"

#include <rocksdb/convenience.h>

#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>
#include <string>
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

rocksdb::Status NullPolicy() { return InvalidArgument("the policy is NULL"); }

// Runs `call`, and stores its error in the manner of rocksdb/c.h.
template <typename Call>
void CallFromC(char** errptr, const Call& call) {
  try {
    // This comes first, because another version lays out its options otherwise.
    rocksdb::Status status = CheckLoadedRocksDb();
    if (status.ok()) status = call();
    if (!status.ok()) SaveError(status.ToString().c_str(), errptr);
  } catch (const std::bad_alloc&) {
    SaveError("trommel: out of memory", errptr);
  }
}

}  // namespace
}  // namespace trommel::plugin

void trommel_configure(rocksdb_options_t* options, const char* policy,
                       char** errptr) {
  trommel::plugin::CallFromC(errptr, [&] {
    if (policy == nullptr) return trommel::plugin::NullPolicy();
    return trommel::Configure(
        reinterpret_cast<ROCKSDB_NAMESPACE::Options*>(options), policy);
  });
}

rocksdb_filterpolicy_t* trommel_filterpolicy_create(const char* policy,
                                                    char** errptr) {
  ROCKSDB_NAMESPACE::FilterPolicy* result = nullptr;
  trommel::plugin::CallFromC(errptr, [&] {
    if (policy == nullptr) return trommel::plugin::NullPolicy();
    trommel::Register();
    trommel::plugin::FullOptions options;
    auto status = trommel::plugin::ParsePolicyString(policy, &options);
    if (!status.ok()) return status;
    auto made = std::make_unique<trommel::plugin::Policy>(std::move(options));
    status = made->PrepareOptions({});
    if (status.ok()) result = made.release();
    return status;
  });
  return reinterpret_cast<rocksdb_filterpolicy_t*>(result);
}

char* trommel_report(char** errptr) {
  char* result = nullptr;
  trommel::plugin::CallFromC(errptr, [&] {
    const std::string json = trommel::Report();
    result = json.empty() ? nullptr : strdup(json.c_str());
    if (result == nullptr) throw std::bad_alloc();
    return ROCKSDB_NAMESPACE::Status::OK();
  });
  return result;
}

uint64_t trommel_rewrite_filters(rocksdb_t* db, uint64_t max_bytes,
                                 char** errptr) {
  uint64_t rewritten_bytes = 0;
  trommel::plugin::CallFromC(errptr, [&] {
    return trommel::RewriteFilters(
        db == nullptr ? nullptr
                      : *reinterpret_cast<ROCKSDB_NAMESPACE::DB**>(db),
        max_bytes, &rewritten_bytes);
  });
  return rewritten_bytes;
}

int trommel_register() {
  try {
    trommel::Register();
    return 0;
  } catch (const std::bad_alloc&) {
    return -1;
  }
}
