// The filter of one file, and sums over several.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tools/sst/analyse/block_sizes.h"
#include "tools/sst/analyse/measured_rate.h"
#include "tools/sst/analyse/partition_faults.h"
#include "tools/sst/analyse/usage.h"
#include "tools/sst/read/source.h"

namespace trommel::tools::sst {

// A rate is unknown for a foreign filter, and 1 with no filter.
struct FilterFigures {
  double BitsPerKey() const {
    return entries > 0 ? 8.0 * filter_bytes / entries : 0;
  }

  uint64_t keys = 0;
  uint64_t entries = 0;
  uint64_t filter_bytes = 0;
  std::optional<double> expected_fp_rate;
  std::optional<MeasuredRate> measured;
  // Stored bits over log2(1 / rate), less one.
  std::optional<double> overhead;
};

struct FileReport {
  // The measured rate if it rests on enough false positives, or the expected.
  std::optional<double> BestRate() const;
  // Of a filter or an index. A file of unknown level counts as a deep one.
  Residence ResidenceUnder(const FamilyOptions& options, BlockForm form) const {
    return ResidenceOf(options, form,
                       file.placement ? file.placement->level : 1,
                       facts.file_bytes);
  }

  SourceFile file;
  TableFacts facts;
  // Of the partitions that hold most of the bytes.
  std::string kind;
  std::vector<std::pair<std::string_view, double>> parameters;
  FilterFigures figures;
  // The filter, or its partitions without their index.
  BlockSizes blocks;
  // Of a foreign filter whose bytes are in one of RocksDB's own formats.
  std::optional<double> foreign_fp_rate;
  // The keys and prefixes that a filter would hold under the present options.
  double future_entries = 0;
  bool lacks_prefix_count = false;
  Usage usage = Usage::kUsed;
  PartitionFaults faults;
};

struct Totals {
  size_t files = 0;
  // With the most entries first.
  std::vector<std::string> kinds;
  // Rates are means over the entries whose rate is known.
  FilterFigures figures;
};

// With no `probes`, nothing is measured.
FileReport ReportOnFile(const SourceFile& file, TableFile& table,
                        const std::optional<FamilyOptions>& options,
                        uint64_t probes);

Totals SumUp(const std::vector<const FileReport*>& files);

}  // namespace trommel::tools::sst
