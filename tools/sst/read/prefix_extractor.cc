#include "tools/sst/read/prefix_extractor.h"

#include <rocksdb/convenience.h>
#include <rocksdb/slice_transform.h>
#include <trommel/rocksdb.h>

#include <memory>

#include "plugin/rocksdb_version.h"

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

std::string RecordedExtractorName(const std::string& option_value) {
  const auto extractor = CreateExtractor(option_value);
  return extractor == nullptr ? "" : extractor->AsString();
}

}  // namespace trommel::tools::sst
