// Prefix extractors by the names that files and options record.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace trommel::tools::sst {

// A key's prefix, if it has one.
using PrefixOf =
    std::function<std::optional<std::string_view>(std::string_view key)>;

// Empty unless RocksDB or Trommel provides the extractor.
PrefixOf FindPrefixExtractor(const std::string& name);

// What files record for an option's value, such as "fixed:8". Empty if the
// extractor is unknown.
std::string RecordedExtractorName(const std::string& option_value);

}  // namespace trommel::tools::sst
