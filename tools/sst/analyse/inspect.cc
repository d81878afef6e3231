#include "tools/sst/analyse/inspect.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "plugin/budget/allocation.h"
#include "tools/common/progress.h"
#include "tools/sst/analyse/cache_model.h"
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

void JudgeUsage(FamilyReport& family, const StoredNames& stored_names) {
  const size_t last_run_start = family.runs.empty()
                                    ? family.files.size()
                                    : family.runs.back().files.front();
  for (size_t i = 0; i < family.files.size(); ++i) {
    FileReport& file = family.files[i];
    if (family.options) {
      file.usage = UsageOf(file.facts, file.kind, *family.options, stored_names,
                           i >= last_run_start);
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

std::optional<FamilyOptions> OptionsOf(const Source& source,
                                       const std::string& family) {
  if (!source.options || source.options->count(family) == 0)
    return std::nullopt;
  return source.options->at(family);
}

// The log still tells the kind of cache, and shards that were chosen by hand.
BlockCache GivenCache(const Source& source, uint64_t bytes) {
  BlockCache cache = source.info_log.CacheOf("default").value_or(BlockCache());
  const bool keeps_shards = cache.shard_bits != cache.DefaultShardBits();
  cache.id = source.directory;
  cache.bytes = bytes;
  cache.is_given = true;
  if (!keeps_shards) cache.shard_bits = cache.DefaultShardBits();
  return cache;
}

void FindSmallFamilies(std::vector<FamilyReport>& families) {
  // Four blocks, which any cache keeps if they are read at all.
  constexpr uint64_t kFewBytes = 16 << 10;
  const auto is_small = [](const FamilyReport& family) {
    uint64_t bytes = 0;
    for (const FileReport& file : family.files) bytes += file.facts.raw_bytes;
    return bytes < kFewBytes && family.unread_files == 0;
  };
  const auto has_policy = [](const FamilyReport& family) {
    return family.options && !family.options->policy_id.empty();
  };
  const bool all_small =
      std::all_of(families.begin(), families.end(), is_small);
  const bool any_policy =
      std::any_of(families.begin(), families.end(), has_policy);
  for (FamilyReport& family : families) {
    family.is_too_small =
        is_small(family) && (!all_small || (any_policy && !has_policy(family)));
  }
}

// Open files are kept in an LRU cache, which all column families share.
void PredictReopens(std::vector<FamilyReport>& families,
                    const FamilyOptions& options) {
  // RocksDB raises the limit to 20, and keeps 10 for other files.
  const uint64_t tables = std::max<uint64_t>(options.max_open_files, 20) - 10;
  const uint64_t shards = uint64_t{1} << options.table_cache_shard_bits;
  double keys = 0;
  for (const FamilyReport& family : families) keys += family.Traffic();
  if (options.max_open_files == 0 || keys == 0) return;
  // The first files that it opens, from level 0 down, stay open for good.
  const double pins = std::min<uint64_t>(16, tables / 4);
  double pins_left = pins;
  std::vector<EntryGroup> groups;
  for (const FamilyReport& family : families) {
    for (const RunReport& run : family.runs) {
      const double files = run.files.size();
      const double others = std::max(0.0, files - pins_left);
      pins_left -= files - others;
      groups.push_back({others, 1, family.Traffic() / keys,
                        run.lookups * others / files, false, false,
                        groups.size()});
    }
  }
  groups.push_back({pins - pins_left, 1, 0, 0, false, true});
  const std::vector<double> rates = MissRates(
      groups, {shards, std::ceil(static_cast<double>(tables) / shards)});
  size_t i = 0;
  for (FamilyReport& family : families) {
    for (RunReport& run : family.runs) {
      run.reopens = groups[i].requests * rates[i];
      ++i;
    }
  }
}

void Complete(const Source& source, const StoredNames& stored_names,
              FamilyReport& family) {
  family.options = OptionsOf(source, family.name);
  std::vector<const FileReport*> files;
  for (const FileReport& file : family.files) {
    files.push_back(&file);
    if (!source.live_files_known) family.order = file.facts.order;
  }
  family.totals = SumUp(files);
  if (source.live_files_known) FindRuns(family);
  JudgeUsage(family, stored_names);
  const bool none_read = family.files.empty() && family.unread_files > 0;
  if (source.live_files_known && !none_read) SumUpLevels(family);
}

}  // namespace

bool FamilyReport::HasEvictableFilters() const {
  if (!options) return false;
  const BlockForm form =
      options->Partitions() ? BlockForm::kPartition : BlockForm::kWhole;
  return std::any_of(files.begin(), files.end(), [&](const FileReport& file) {
    return file.ResidenceUnder(*options, form) == Residence::kEvictable;
  });
}

uint64_t DefaultProbesPerFile(const Locations& locations) {
  return std::clamp<uint64_t>(
      30'000'000 / std::max<uint64_t>(locations.CountTables(), 1), 10'000,
      1'000'000);
}

SourceReport Inspect(Source& source, uint64_t probes_per_file,
                     std::optional<uint64_t> cache_bytes, ReadLog& log) {
  SourceReport report;
  report.directory = source.directory;
  report.live_files_known = source.live_files_known;
  report.host = source.host;
  if (source.options) {
    report.rocksdb_version = source.options->begin()->second.rocksdb_version;
  }
  report.coverage.files = source.files.size();

  std::map<std::string, FamilyReport> families;
  for (const auto& [name, order] : source.orders) families[name].order = order;
  StoredNames stored_names;
  ProgressBar progress("reading filters", source.files.size());
  for (size_t i = 0; i < source.files.size(); ++i) {
    const SourceFile& file = source.files[i];
    const auto add = [&](TableFile& table) {
      // An ingested file does not know its family.
      const std::string& name =
          file.placement ? file.placement->family : table.facts().family;
      FileReport read =
          ReportOnFile(file, table, OptionsOf(source, name), probes_per_file);
      read.facts.family = name;
      if (!read.facts.stored_name.empty()) {
        stored_names[read.facts.policy_name].insert(read.facts.stored_name);
      }
      families[name].files.push_back(std::move(read));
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
    family.is_bookkeeping = IsBookkeeping(source.host, name);
    family.cache = cache_bytes ? GivenCache(source, *cache_bytes)
                               : source.info_log.CacheOf(name);
    Complete(source, stored_names, family);
    report.families.push_back(std::move(family));
  }
  if (source.options && source.live_files_known) {
    FindSmallFamilies(report.families);
    PredictReopens(report.families, source.options->begin()->second);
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
    keys += family->Traffic();
    reads += family->Traffic() * *family->wasted_reads;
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
