// The filter commands' results as JSON.

#include <cmath>
#include <nlohmann/json.hpp>

#include "core/base/bytes.h"
#include "tools/common/escape.h"
#include "tools/common/hex.h"
#include "tools/filters/curves.h"
#include "tools/filters/describe.h"
#include "tools/filters/diff.h"
#include "tools/filters/plan.h"

namespace trommel::tools {
namespace {

using nlohmann::ordered_json;

template <typename T>
ordered_json ValueOrNull(const std::optional<T>& value) {
  return value ? ordered_json(*value) : ordered_json();
}

ordered_json ParametersAsJson(const FilterDescription& description) {
  ordered_json json = ordered_json::object();
  for (const auto& [name, value] : description.parameters) {
    const bool is_count =
        std::abs(value) < 0x1p63 && value == std::floor(value);
    json[std::string(name)] = is_count
                                  ? ordered_json(static_cast<int64_t>(value))
                                  : ordered_json(value);
  }
  return json;
}

ordered_json PlannedAsJson(const PlannedFilter& filter) {
  if (!filter.obstacle.empty()) {
    return {{"kind", filter.kind}, {"obstacle", filter.obstacle}};
  }
  const FilterDescription& description = filter.description;
  return {{"kind", filter.kind},
          {"bits", description.bits},
          {"bytes", DivideRoundingUp(description.bits, 8)},
          {"bits_per_key", filter.bits_per_key},
          {"fp_rate", description.fp_rate},
          {"overhead", filter.overhead},
          {"parameters", ParametersAsJson(description)}};
}

ordered_json CurvesAsJson(const std::vector<Curve>& curves) {
  ordered_json json = ordered_json::array();
  for (const Curve& curve : curves) {
    for (const CurvePoint& point : curve.points) {
      json.push_back({{"series", curve.label},
                      {"keys", point.keys},
                      {"hashes", point.hashes > 0 ? ordered_json(point.hashes)
                                                  : ordered_json()},
                      {"model_bits_per_key", point.model_bits_per_key},
                      {"measured_bits_per_key", point.measured_bits_per_key},
                      {"model_fp_rate", point.model_fp_rate},
                      {"measured_fp_rate", point.measured_fp_rate()},
                      {"measured_fp_rate_low", point.interval().low},
                      {"measured_fp_rate_high", point.interval().high},
                      {"probes", point.probes}});
    }
  }
  return json;
}

}  // namespace

ordered_json ToJson(const FilterFileReport& report) {
  ordered_json json = {
      {"path", EscapeForJson(report.path)},
      {"kind", report.kind},
      {"entries", ValueOrNull(report.entries)},
      {"entries_are_estimated", report.entries_are_estimated},
      {"file_bytes", report.file_bytes},
      {"filter_bytes", DivideRoundingUp(report.description.bits, 8)},
      {"bits_per_key", ValueOrNull(report.bits_per_key())},
      {"expected_fp_rate", report.description.fp_rate},
      {"parameters", ParametersAsJson(report.description)}};
  if (report.keys_read) json["keys_read"] = *report.keys_read;
  if (report.keys_removed) json["keys_removed"] = *report.keys_removed;
  if (report.keys_absent) json["keys_absent"] = *report.keys_absent;
  return json;
}

ordered_json ToJson(const KindComparison& plan) {
  ordered_json json = {{"keys", plan.keys},
                       {"bound_fp_rate", plan.bound_fp_rate},
                       {"bound_bits_per_key", plan.bound_bits_per_key},
                       {"kinds", ordered_json::array()}};
  for (const PlannedFilter& filter : plan.filters) {
    json["kinds"].push_back(PlannedAsJson(filter));
  }
  if (plan.bloom_with_hashes) {
    json["bloom_with_hashes"] = PlannedAsJson(*plan.bloom_with_hashes);
  }
  return json;
}

ordered_json ToJson(const Curves& curves) {
  ordered_json crossovers = ordered_json::array();
  for (const Crossover& crossover : curves.crossovers) {
    crossovers.push_back({{"kind", crossover.kind},
                          {"fp_rate", crossover.fp_rate},
                          {"bits_per_key", crossover.bits_per_key}});
  }
  return {{"rate_by_keys", CurvesAsJson(curves.rate_by_keys)},
          {"rate_by_hashes", CurvesAsJson(curves.rate_by_hashes)},
          {"bits_by_rate", CurvesAsJson(curves.bits_by_rate)},
          {"crossovers", crossovers}};
}

ordered_json ToJson(const InvertibleBloomTable::Listing& listing,
                    KeyFormat format) {
  const auto encode = format == KeyFormat::kHex ? EncodeHex : EscapeForJson;
  ordered_json entries = ordered_json::array();
  for (const InvertibleBloomTable::Entry& entry : listing.entries) {
    entries.push_back({{"key", encode(entry.key)}, {"copies", entry.copies}});
    if (!entry.value.empty()) entries.back()["value"] = encode(entry.value);
  }
  return {{"complete", listing.complete}, {"entries", entries}};
}

}  // namespace trommel::tools
