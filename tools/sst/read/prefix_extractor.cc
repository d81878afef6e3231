#include "tools/sst/read/prefix_extractor.h"

#include <rocksdb/convenience.h>
#include <rocksdb/slice_transform.h>
#include <trommel/rocksdb.h>

#include <algorithm>
#include <memory>
#include <stdexcept>

#include "plugin/rocksdb_version.h"
#include "tools/sst/read/table_file.h"

namespace trommel::tools::sst {
namespace {

std::shared_ptr<const rocksdb::SliceTransform> CreateExtractor(
    const std::string& name) {
  Register();
  std::shared_ptr<const rocksdb::SliceTransform> extractor;
  const rocksdb::Status status = rocksdb::SliceTransform::CreateFromString(
      rocksdb::ConfigOptions(), name, &extractor);
  return status.ok() ? extractor : nullptr;
}

}  // namespace

PrefixOf FindPrefixExtractor(const std::string& name) {
  const auto extractor = CreateExtractor(name);
  if (extractor == nullptr) return nullptr;
  return [extractor](std::string_view key) -> std::optional<std::string_view> {
    const rocksdb::Slice whole(key.data(), key.size());
    if (!extractor->InDomain(whole)) return std::nullopt;
    const rocksdb::Slice prefix = extractor->Transform(whole);
    return std::string_view(prefix.data(), prefix.size());
  };
}

bool HasKeyWithPrefix(TableFile& table, const PrefixOf& prefix_of,
                      std::string_view prefix) {
  // In descending order, a prefix comes after the keys that extend it.
  constexpr size_t kBeyondAnyExtension = 256;
  const KeyOrder& order = table.facts().order;
  std::string start(prefix);
  if (order.descending()) start.append(kBeyondAnyExtension, '\xFF');
  const std::optional<std::string> entry = table.entries().First(start);
  return entry && prefix_of(order.KeyOf(*entry)) == prefix;
}

std::optional<double> EstimatePrefixes(TableFile& table,
                                       const PrefixOf& prefix_of) {
  // Each is two neighbouring blocks, since a block may hold only one key.
  constexpr size_t kMostSamples = 16;
  if (!prefix_of) return std::nullopt;
  double neighbours = 0;
  double changes = 0;
  try {
    const size_t blocks = table.entries().block_count();
    const size_t samples = std::min(kMostSamples, (blocks + 1) / 2);
    for (size_t sample = 0; sample < samples; ++sample) {
      const size_t first = sample * blocks / samples;
      std::optional<std::string> last;
      table.entries().ForEachIn(
          first, std::min(first + 2, blocks), [&](std::string_view entry) {
            const auto prefix = prefix_of(table.facts().order.KeyOf(entry));
            neighbours += last ? 1 : 0;
            changes += last && prefix && *prefix != *last ? 1 : 0;
            last = prefix.value_or("");
          });
    }
  } catch (const std::runtime_error&) {
    // Judging the data blocks is for `verify`.
    return std::nullopt;
  }
  return 1 + (table.facts().keys - 1.0) * changes / std::max(1.0, neighbours);
}

std::string RecordedExtractorName(const std::string& option_value) {
  const auto extractor = CreateExtractor(option_value);
  return extractor == nullptr ? "" : extractor->AsString();
}

}  // namespace trommel::tools::sst
