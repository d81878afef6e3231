// What a filter file holds: the report of inspect, build, add, remove and
// merge.
#pragma once

#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>

#include "trommel/filter.h"

namespace trommel::tools {

struct FilterFileReport {
  std::optional<double> bits_per_key() const;

  std::string path;
  std::string kind;
  uint64_t file_bytes = 0;
  FilterDescription description;
  // Empty for the kinds that cannot tell.
  std::optional<uint64_t> entries = {};
  bool entries_are_estimated = false;

  // What the command did, where it applies.
  std::optional<uint64_t> keys_read = {};
  std::optional<uint64_t> keys_removed = {};
  std::optional<uint64_t> keys_absent = {};
};

// Whether `path` is a readable regular file that begins as a filter file does.
bool IsFilterFilePath(const std::string& path);

// Throws Error.
FilterFileReport DescribeFilterFile(const std::string& path);

FilterFileReport DescribeFilter(const Filter& filter, const std::string& path,
                                uint64_t file_bytes);

std::optional<double> FindParameter(const FilterDescription& description,
                                    std::string_view name);

std::string RenderText(const FilterFileReport& report);
nlohmann::ordered_json ToJson(const FilterFileReport& report);

}  // namespace trommel::tools
