#include "tools/filters/describe.h"

#include <cmath>

#include "tools/filters/filter_file.h"
#include "tools/filters/kinds.h"
#include "tools/filters/operations.h"
#include "trommel/bloom_filter.h"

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
  FilterFileReport report = {path, KindOf(filter).name, file_bytes,
                             filter.Describe()};
  if (filter.type() == FilterType::kBloom ||
      filter.type() == FilterType::kCompressedBloom) {
    const double count =
        static_cast<const BloomFilter&>(filter).EstimateCount();
    report.entries_are_estimated = std::isfinite(count);
    if (report.entries_are_estimated) report.entries = std::llround(count);
  } else if (const auto keys = FindParameter(report.description, "keys")) {
    report.entries = std::llround(*keys);
  }
  return report;
}

}  // namespace trommel::tools
