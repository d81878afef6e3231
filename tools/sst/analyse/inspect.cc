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
  std::vector<std::vector<FileRange>> ranges;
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
      ShareOfLookups(std::move(ranges), family.order);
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
    if (!source.live_files_known) family.order = file.facts.order;
  }
  family.totals = SumUp(files);
  if (source.live_files_known) FindRuns(family);
  JudgeUsage(family);
  const bool none_read = family.files.empty() && family.unread_files > 0;
  if (source.live_files_known && !none_read) SumUpLevels(family);
}

}  // namespace

uint64_t DefaultProbesPerFile(const Locations& locations) {
  return std::clamp<uint64_t>(
      30'000'000 / std::max<uint64_t>(locations.CountTables(), 1), 10'000,
      1'000'000);
}

SourceReport Inspect(Source& source, uint64_t probes_per_file, ReadLog& log) {
  SourceReport report;
  report.directory = source.directory;
  report.live_files_known = source.live_files_known;
  report.is_leveldb = source.is_leveldb;
  if (source.options) {
    report.rocksdb_version = source.options->begin()->second.rocksdb_version;
  }
  report.coverage.files = source.files.size();

  std::map<std::string, FamilyReport> families;
  for (const auto& [name, order] : source.orders) families[name].order = order;
  ProgressBar progress("reading filters", source.files.size());
  for (size_t i = 0; i < source.files.size(); ++i) {
    const SourceFile& file = source.files[i];
    const auto add = [&](TableFile& table) {
      FileReport read = ReportOnFile(file, table, probes_per_file);
      // An ingested file does not know its family.
      if (file.placement) read.facts.family = file.placement->family;
      FamilyReport& family = families[read.facts.family];
      family.files.push_back(std::move(read));
    };
    if (source.WithTable(i, log, add)) {
      ++report.coverage.files_read;
    } else if (file.placement) {
      ++families[file.placement->family].unread_files;
    }
    progress.Advance(1);
  }

  for (auto& [name, family] : families) {
    family.name = name;
    Complete(source, family);
    report.families.push_back(std::move(family));
  }
  return report;
}

std::optional<double> MeanWastedReads(
    const std::vector<const FamilyReport*>& families) {
  double keys = 0;
  double reads = 0;
  for (const FamilyReport* family : families) {
    if (family->is_empty()) continue;
    if (!family->wasted_reads) return std::nullopt;
    keys += family->totals.figures.keys;
    reads += family->totals.figures.keys * *family->wasted_reads;
  }
  return keys > 0 ? std::optional(reads / keys) : std::nullopt;
}

std::vector<const FamilyReport*> FamiliesOf(const SourceReport& report) {
  std::vector<const FamilyReport*> families;
  families.reserve(report.families.size());
  for (const FamilyReport& family : report.families) {
    families.push_back(&family);
  }
  return families;
}

std::vector<const FamilyReport*> AllFamilies(
    const std::vector<SourceReport>& reports) {
  std::vector<const FamilyReport*> families;
  for (const SourceReport& report : reports) {
    for (const FamilyReport* family : FamiliesOf(report)) {
      families.push_back(family);
    }
  }
  return families;
}

std::vector<const FileReport*> FilesOf(
    const std::vector<const FamilyReport*>& families) {
  std::vector<const FileReport*> files;
  for (const FamilyReport* family : families) {
    for (const FileReport& file : family->files) files.push_back(&file);
  }
  return files;
}

}  // namespace trommel::tools::sst
