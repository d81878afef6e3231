#include "tools/filters/describe.h"

#include <cmath>

#include "tools/filters/filter_file.h"
#include "tools/filters/kinds.h"

namespace trommel::tools {

std::optional<double> FilterFileReport::bits_per_key() const {
  if (!entries || *entries == 0) return std::nullopt;
  return static_cast<double>(description.bits) / *entries;
}

FilterFileReport DescribeFilterFile(const std::string& path) {
  const LoadedFilter loaded = LoadFilterFile(path);
  return DescribeFilter(*loaded.filter, path, loaded.file_bytes);
}

FilterFileReport DescribeFilter(const Filter& filter, const std::string& path,
                                uint64_t file_bytes) {
  const FilterKind& kind = KindOf(filter);
  FilterFileReport report = {path, kind.name, file_bytes, filter.Describe()};
  if (kind.operations.estimate_count) {
    const double count = kind.operations.estimate_count(filter);
    report.entries_are_estimated = std::isfinite(count);
    if (report.entries_are_estimated) report.entries = std::llround(count);
  } else if (const auto keys = FindParameter(report.description, "keys")) {
    report.entries = std::llround(*keys);
  }
  return report;
}

std::optional<double> FindParameter(const FilterDescription& description,
                                    std::string_view name) {
  for (const auto& [key, value] : description.parameters) {
    if (key == name) return value;
  }
  return std::nullopt;
}

}  // namespace trommel::tools
