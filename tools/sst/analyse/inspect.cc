#include "tools/sst/analyse/inspect.h"

#include <algorithm>
#include <map>
#include <utility>

#include "plugin/budget/allocation.h"
#include "tools/common/progress.h"
#include "tools/sst/analyse/runs.h"

namespace trommel::tools::sst {
namespace {

void AddTo(std::optional<double>& sum, std::optional<double> part) {
  sum = sum && part ? std::optional(*sum + *part) : std::nullopt;
}

void FindRuns(FamilyReport& family) {
  std::vector<std::vector<KeyRange>> ranges;
  for (size_t i = 0; i < family.files.size(); ++i) {
    const FileReport& file = family.files[i];
    const Placement& placement = *file.file.placement;
    if (placement.level == 0 || family.runs.empty() ||
        family.runs.back().level != placement.level) {
      family.runs.emplace_back().level = placement.level;
      ranges.emplace_back();
    }
    family.runs.back().files.push_back(i);
    ranges.back().push_back(
        {file.facts.order.ParseUserKey(placement.smallest_key).key,
         file.facts.order.ParseUserKey(placement.largest_key).key,
         static_cast<double>(file.facts.keys)});
  }
  const std::vector<double> shares =
      ShareOfLookups(std::move(ranges), KeyOrder(family.comparator, 0));
  for (size_t i = 0; i < shares.size(); ++i) family.runs[i].lookups = shares[i];
}

void JudgeUsage(FamilyReport& family) {
  const size_t last_run_start = family.runs.empty()
                                    ? family.files.size()
                                    : family.runs.back().files.front();
  for (size_t i = 0; i < family.files.size(); ++i) {
    FileReport& file = family.files[i];
    if (family.options) {
      file.usage =
          UsageOf(file.facts, file.kind, *family.options, i >= last_run_start);
    } else if (file.kind == kNoFilter) {
      file.usage = Usage::kNothingToUse;
    }
  }
}

std::optional<double> WastedReads(const FamilyReport& family,
                                  const RunReport& run) {
  double keys = 0;
  double passing = 0;
  for (const size_t i : run.files) {
    const FileReport& file = family.files[i];
    const std::optional<double> rate =
        file.usage == Usage::kUsed ? file.BestRate() : 1;
    if (!rate) return std::nullopt;
    keys += file.facts.keys;
    passing += file.facts.keys * *rate;
  }
  return keys > 0 ? run.lookups * passing / keys : 0;
}

void SumUpLevels(FamilyReport& family) {
  std::map<int, std::vector<const FileReport*>> files_by_level;
  std::vector<plugin::Demand> demands;
  double entries = 0;
  family.wasted_reads = 0;
  for (RunReport& run : family.runs) {
    run.wasted_reads = WastedReads(family, run);
    if (family.levels.empty() || family.levels.back().level != run.level) {
      family.levels.push_back({run.level, {}, 0});
    }
    AddTo(family.levels.back().wasted_reads, run.wasted_reads);
    AddTo(family.wasted_reads, run.wasted_reads);
    plugin::Demand& demand =
        demands.emplace_back(plugin::Demand{0, run.lookups});
    for (const size_t i : run.files) {
      files_by_level[run.level].push_back(&family.files[i]);
      demand.entries += family.files[i].facts.entries;
    }
    entries += demand.entries;
  }
  for (LevelReport& level : family.levels) {
    level.totals = SumUp(files_by_level[level.level]);
  }
  family.limit = plugin::WastedReadsLimit(
      demands,
      8.0 * family.totals.figures.filter_bytes / std::max(1.0, entries));
}

void Complete(const Source& source, FamilyReport& family) {
  if (source.options) {
    const auto found = source.options->find(family.name);
    if (found != source.options->end()) family.options = found->second;
  }
  std::vector<const FileReport*> files;
  for (const FileReport& file : family.files) {
    files.push_back(&file);
    if (family.comparator.empty()) {
      family.comparator = file.facts.order.comparator();
    }
  }
  family.totals = SumUp(files);
  if (source.live_files_known) FindRuns(family);
  JudgeUsage(family);
  if (source.live_files_known) SumUpLevels(family);
}

}  // namespace

uint64_t DefaultProbesPerFile(const std::vector<Source>& sources) {
  uint64_t files = 0;
  for (const Source& source : sources) files += source.files.size();
  return std::clamp<uint64_t>(30'000'000 / std::max<uint64_t>(files, 1), 10'000,
                              1'000'000);
}

SourceReport Inspect(const Source& source, uint64_t probes_per_file,
                     std::vector<Problem>& problems) {
  std::map<std::string, FamilyReport> families;
  for (const auto& [name, comparator] : source.comparators) {
    families[name].comparator = comparator;
  }
  ProgressBar progress("reading filters", source.files.size());
  for (const SourceFile& file : source.files) {
    WithTable(file, TableFile::Access::kMetadata, problems,
              [&](const TableFile& table) {
                FileReport report = ReportOnFile(file, table, probes_per_file);
                // An ingested file does not know its family.
                if (file.placement)
                  report.facts.family = file.placement->family;
                FamilyReport& family = families[report.facts.family];
                family.files.push_back(std::move(report));
              });
    progress.Advance(1);
  }

  SourceReport report{source.directory, source.live_files_known, {}};
  for (auto& [name, family] : families) {
    family.name = name;
    Complete(source, family);
    report.families.push_back(std::move(family));
  }
  return report;
}

std::vector<const FileReport*> AllFiles(
    const std::vector<SourceReport>& reports) {
  std::vector<const FileReport*> files;
  for (const SourceReport& report : reports) {
    for (const FamilyReport& family : report.families) {
      for (const FileReport& file : family.files) files.push_back(&file);
    }
  }
  return files;
}

}  // namespace trommel::tools::sst
