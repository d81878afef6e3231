// The ways in: the public factories, and those that RocksDB finds by name.
#include <rocksdb/utilities/object_registry.h>

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "plugin/budget/listener.h"
#include "plugin/filter/delimiter_extractor.h"
#include "plugin/policy/policy.h"
#include "plugin/policy/policy_string.h"
#include "trommel/rocksdb.h"

namespace trommel {
namespace {

using Pattern = rocksdb::ObjectLibrary::PatternEntry;

std::vector<Pattern> ClaimedIds() {
  std::vector<Pattern> patterns;
  for (const char* start : plugin::kClaimedStarts) {
    patterns.push_back(Pattern(start).AddSeparator("", /*at_least_one=*/false));
  }
  for (const char* part : plugin::kClaimedParts) {
    patterns.push_back(Pattern("", /*optional=*/false)
                           .AddSeparator("", /*at_least_one=*/false)
                           .AddSeparator(part, /*at_least_one=*/false));
  }
  return patterns;
}

const rocksdb::FilterPolicy* MakePolicy(
    const std::string& id, std::unique_ptr<const rocksdb::FilterPolicy>* owner,
    std::string* /*error*/) {
  *owner = std::make_unique<plugin::Policy>(id);
  return owner->get();
}

const rocksdb::SliceTransform* MakeExtractor(
    const std::string& id,
    std::unique_ptr<const rocksdb::SliceTransform>* owner, std::string* error) {
  const std::optional<char> delimiter = plugin::DelimiterExtractor::ParseId(id);
  if (!delimiter) {
    // RocksDB appends the id.
    *error =
        "trommel: a prefix extractor is trommel.delimiter: and then one "
        "character, or one byte in hex such as 0x3b; cannot read";
    return nullptr;
  }
  *owner = std::make_unique<plugin::DelimiterExtractor>(*delimiter);
  return owner->get();
}

rocksdb::EventListener* MakeListener(
    const std::string& /*id*/, std::unique_ptr<rocksdb::EventListener>* owner,
    std::string* /*error*/) {
  *owner = plugin::NewListener();
  return owner->get();
}

}  // namespace

// A RocksDB built with ROCKSDB_PLUGINS=trommel calls this by name. Returns the
// number of factories added.
extern "C" int trommel_register_objects(rocksdb::ObjectLibrary& library,
                                        const std::string& /*argument*/) {
  library.AddFactory<rocksdb::EventListener>(plugin::kPluginName, MakeListener);
  int factories = 1;
  for (const Pattern& pattern : ClaimedIds()) {
    library.AddFactory<const rocksdb::FilterPolicy>(pattern, MakePolicy);
    library.AddFactory<const rocksdb::SliceTransform>(pattern, MakeExtractor);
    factories += 2;
  }
  return factories;
}

void Register() {
  static std::once_flag once;
  std::call_once(once, [] {
    trommel_register_objects(*rocksdb::ObjectLibrary::Default(), "");
  });
}

std::shared_ptr<const rocksdb::FilterPolicy> NewFilterPolicy(
    double bits_per_key) {
  PolicyOptions options;
  options.bits_per_key = bits_per_key;
  return NewFilterPolicy(options);
}

// The factories register, because RocksDB reads back each OPTIONS file that it
// writes.
std::shared_ptr<const rocksdb::FilterPolicy> NewFilterPolicy(
    const PolicyOptions& options) {
  Register();
  return std::make_shared<plugin::Policy>(plugin::FullOptions{options});
}

std::shared_ptr<const rocksdb::SliceTransform> NewDelimiterPrefixExtractor(
    char delimiter) {
  Register();
  return std::make_shared<plugin::DelimiterExtractor>(delimiter);
}

}  // namespace trommel
