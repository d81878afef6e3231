#include "tools/sst/analyse/file_report.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <utility>

#include "core/base/hash.h"
#include "tools/sst/analyse/lookalike_keys.h"
#include "tools/sst/read/prefix_extractor.h"

namespace trommel::tools::sst {
namespace {

void DescribeBlocks(const std::vector<FilterBlock>& blocks,
                    FileReport& report) {
  struct KindSeen {
    uint64_t bytes = 0;
    uint64_t largest_bytes = 0;
    BlockDescription largest;
  };
  std::map<std::string, KindSeen> kinds;
  double weighted_rate = 0;
  for (const FilterBlock& block : blocks) {
    BlockDescription description = block.Describe();
    report.blocks.Add(1, block.size());
    weighted_rate += description.expected_fp_rate * block.size();
    KindSeen& seen = kinds[description.kind];
    seen.bytes += block.size();
    if (block.size() >= seen.largest_bytes) {
      seen.largest_bytes = block.size();
      seen.largest = std::move(description);
    }
  }
  const auto most = std::max_element(kinds.begin(), kinds.end(),
                                     [](const auto& a, const auto& b) {
                                       return a.second.bytes < b.second.bytes;
                                     });
  report.kind = most->first;
  report.parameters = most->second.largest.parameters;
  report.figures.expected_fp_rate =
      weighted_rate / std::max(1.0, report.blocks.bytes());
}

// Many third parties' policies only rename a built-in one.
void DescribeForeign(const TableFile& table, FileReport& report) {
  if (table.foreign_filters().empty()) {
    const double count = std::max<uint64_t>(1, report.facts.partitions);
    report.blocks.Add(count, report.facts.filter_bytes / count);
  } else {
    DescribeBlocks(table.foreign_filters(), report);
  }
  if (report.kind == kBuiltinBloom ||
      report.kind.rfind(kTrommelKindPrefix, 0) == 0 ||
      report.kind == kBuiltinRibbon) {
    report.foreign_fp_rate = report.figures.expected_fp_rate;
  }
  report.kind = kForeignFilter;
  report.parameters.clear();
  report.figures.expected_fp_rate.reset();
}

void CountFutureEntries(TableFile& table, const FamilyOptions& options,
                        FileReport& report) {
  const TableFacts& facts = report.facts;
  if (facts.keys == 0 || (facts.filter_bytes > 0 &&
                          facts.whole_keys == options.whole_key_filtering &&
                          facts.prefix_extractor == options.prefix_extractor)) {
    return;
  }
  report.future_entries = facts.keys;
  if (options.prefix_extractor.empty()) return;
  const std::optional<double> prefixes =
      EstimatePrefixes(table, FindPrefixExtractor(options.prefix_extractor));
  report.lacks_prefix_count = !prefixes;
  if (!prefixes) return;
  report.future_entries =
      *prefixes + (options.whole_key_filtering ? facts.keys : 0);
}

// The fewest bits in which any filter of this file could reach its rate, or 0
// if that is not known.
double BoundBits(const FileReport& report) {
  const double rate = report.BestRate().value_or(1);
  return rate > 0 ? report.facts.entries * -std::log2(rate) : 0;
}

}  // namespace

std::optional<double> FileReport::BestRate() const {
  // Within 15%, at 95% confidence.
  constexpr uint64_t kEnoughFalsePositives = 200;
  // The expected rate of a legacy Bloom filter can be off by a factor of four.
  constexpr uint64_t kEnoughFromLookalikes = 10;
  if (const auto& measured = figures.measured;
      measured && measured->false_positives >= (measured->used_lookalikes
                                                    ? kEnoughFromLookalikes
                                                    : kEnoughFalsePositives)) {
    return measured->rate;
  }
  return kind == kForeignFilter ? foreign_fp_rate : figures.expected_fp_rate;
}

FileReport ReportOnFile(const SourceFile& file, TableFile& table,
                        const std::optional<FamilyOptions>& options,
                        uint64_t probes) {
  FileReport report;
  report.file = file;
  report.facts = table.facts();
  FilterFigures& figures = report.figures;
  figures.keys = report.facts.keys;
  figures.entries = report.facts.entries;
  figures.filter_bytes = report.facts.filter_bytes;
  report.future_entries = report.facts.entries;
  if (options) CountFutureEntries(table, *options, report);

  if (!report.facts.foreign_name.empty()) {
    DescribeForeign(table, report);
  } else if (table.filters().empty()) {
    report.kind = kNoFilter;
    figures.expected_fp_rate = 1;
    figures.measured = MeasuredRate();
  } else {
    DescribeBlocks(table.filters(), report);
    report.faults = FindPartitionFaults(table);
    if (probes > 0) {
      const std::string name = std::filesystem::path(file.path).filename();
      if (report.kind == kLegacyBloom) {
        figures.measured = MeasureWithLookalikes(table, probes, HashKey(name));
      }
      if (!figures.measured) {
        figures.measured = MeasureRate(table.filters(), probes, HashKey(name));
      }
    }
    if (const double bound = BoundBits(report); bound > 0) {
      figures.overhead = 8.0 * figures.filter_bytes / bound - 1;
    }
  }
  return report;
}

Totals SumUp(const std::vector<const FileReport*>& files) {
  Totals totals;
  totals.files = files.size();
  FilterFigures& sum = totals.figures;
  std::map<std::string, uint64_t> entries_by_kind;
  std::vector<std::pair<MeasuredRate, double>> measured;
  double rated_entries = 0;
  double weighted_rate = 0;
  double stored_bits = 0;
  double bound_bits = 0;
  for (const FileReport* file : files) {
    const FilterFigures& figures = file->figures;
    sum.keys += figures.keys;
    sum.entries += figures.entries;
    sum.filter_bytes += figures.filter_bytes;
    entries_by_kind[file->kind] += figures.entries;
    if (figures.entries == 0 || !figures.expected_fp_rate) continue;
    rated_entries += figures.entries;
    weighted_rate += figures.entries * *figures.expected_fp_rate;
    if (figures.measured) {
      measured.emplace_back(*figures.measured, figures.entries);
    }
    if (figures.overhead) {
      stored_bits += 8.0 * figures.filter_bytes;
      bound_bits += BoundBits(*file);
    }
  }
  if (rated_entries > 0) sum.expected_fp_rate = weighted_rate / rated_entries;
  if (!measured.empty()) sum.measured = WeightedMean(measured);
  if (bound_bits > 0) sum.overhead = stored_bits / bound_bits - 1;

  for (const auto& kind : entries_by_kind) totals.kinds.push_back(kind.first);
  std::stable_sort(totals.kinds.begin(), totals.kinds.end(),
                   [&](const std::string& a, const std::string& b) {
                     return entries_by_kind[a] > entries_by_kind[b];
                   });
  return totals;
}

}  // namespace trommel::tools::sst
