// Prefix extractors by the names that files and options record.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace trommel::tools::sst {

class TableFile;

// A key's prefix, if it has one.
using PrefixOf =
    std::function<std::optional<std::string_view>(std::string_view key)>;

// Empty unless RocksDB or Trommel provides the extractor.
PrefixOf FindPrefixExtractor(const std::string& name);

// Whether any key of the table has this prefix. Throws Error.
bool HasKeyWithPrefix(TableFile& table, const PrefixOf& prefix_of,
                      std::string_view prefix);

// How many different prefixes the table's keys have, from a sample of its data
// blocks. Nothing if `prefix_of` is empty or they cannot be read.
std::optional<double> EstimatePrefixes(TableFile& table,
                                       const PrefixOf& prefix_of);

// What files record for an option's value, such as "fixed:8". Empty if the
// extractor is unknown.
std::string RecordedExtractorName(const std::string& option_value);

}  // namespace trommel::tools::sst
