#include <rocksdb/convenience.h>

#include <memory>
#include <string>
#include <vector>

#include "tests/fuzz/targets.h"
#include "tests/support/policy_filter.h"
#include "trommel/rocksdb.h"

namespace trommel::fuzz {
namespace {

void UsePolicy(const rocksdb::FilterPolicy& policy) {
  const std::vector<std::string> keys = {"", "a", "b", "bb", "c|1", "c|2", "d"};
  for (const int level : {-1, 0, 3}) {
    const auto bytes = test::BuildPolicyBlock(policy, level, keys);
    if (!bytes) continue;
    const std::unique_ptr<rocksdb::FilterBitsReader> reader(
        policy.GetFilterBitsReader(*bytes));
    for (const std::string& key : keys) {
      Require(reader->MayMatch(key), "no key is lost");
    }
  }
}

// Returns the object that `text` names, if it is one of Trommel's.
template <typename T>
std::shared_ptr<const T> ParseAndWriteBack(const std::string& text) {
  rocksdb::ConfigOptions config;
  std::shared_ptr<const T> parsed;
  if (!T::CreateFromString(config, text, &parsed).ok() || parsed == nullptr ||
      parsed->GetId().rfind("trommel", 0) != 0) {
    return nullptr;
  }
  const std::string written = parsed->ToString(config);
  std::shared_ptr<const T> again;
  Require(T::CreateFromString(config, written, &again).ok() &&
              again != nullptr && again->ToString(config) == written,
          "what is written to an OPTIONS file reads back the same");
  return parsed;
}

}  // namespace

void FuzzPolicyString(std::string_view input) {
  // The numbers in RocksDB's own strings are its to parse, and it throws.
  for (const std::string_view own :
       {"bloomfilter", "ribbonfilter", "rocksdb.", "fixed:", "capped:"}) {
    if (input.find(own) != input.npos) return;
  }
  Register();
  const std::string text(input);
  ParseAndWriteBack<rocksdb::SliceTransform>(text);
  const auto policy = ParseAndWriteBack<rocksdb::FilterPolicy>(text);
  if (policy != nullptr) UsePolicy(*policy);
}

}  // namespace trommel::fuzz
