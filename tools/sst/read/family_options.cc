#include "tools/sst/read/family_options.h"

#include <fmt/core.h>
#include <rocksdb/convenience.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>
#include <string_view>
#include <unordered_map>

#include "plugin/rocksdb_version.h"
#include "tools/common/byte_source.h"
#include "tools/common/error.h"
#include "tools/common/options_file.h"
#include "tools/sst/read/prefix_extractor.h"

namespace trommel::tools::sst {
namespace {

using OptionValues = std::unordered_map<std::string, std::string>;

// Each column family's CFOptions and TableOptions sections, merged, on top of
// the sections before them, which are for the whole database.
std::map<std::string, OptionValues> ReadSections(const std::string& path) {
  std::map<std::string, OptionValues> families;
  OptionValues database;
  OptionValues* section = &database;
  for (const OptionsLine& line :
       ParseOptionsLines(DecodedText(OpenFile(path))->ReadAll())) {
    if (line.family) {
      section = &families.try_emplace(*line.family, database).first->second;
    } else if (!line.heading.empty()) {
      section = &database;
    } else if (!line.name.empty()) {
      (*section)[line.name] = line.value;
    }
  }
  return families;
}

// The name in "name" or "{id=name; ...}"; empty for no object.
std::string IdOf(const std::string& value) {
  OptionValues fields;
  const bool has_fields = value.find('=') != std::string::npos &&
                          rocksdb::StringToMap(value, &fields).ok();
  const std::string& id = has_fields ? fields["id"] : value;
  return id == "nullptr" ? "" : id;
}

std::optional<RocksDbVersion> ParseVersion(const std::string& text) {
  RocksDbVersion version{};
  std::istringstream in(text);
  char dot = 0;
  if (!(in >> version[0] >> dot >> version[1])) return std::nullopt;
  in >> dot >> version[2];
  return version;
}

FamilyOptions::Pinning ParsePinning(const std::string& tier,
                                    FamilyOptions::Pinning fallback) {
  using Pinning = FamilyOptions::Pinning;
  if (tier == "kAll") return Pinning::kAll;
  if (tier == "kFlushedAndSimilar") return Pinning::kFlushed;
  return tier == "kNone" ? Pinning::kNone : fallback;
}

FamilyOptions Interpret(OptionValues settings) {
  for (const char* group :
       {"block_based_table_factory", "metadata_cache_options"}) {
    OptionValues nested;
    if (rocksdb::StringToMap(settings[group], &nested).ok()) {
      settings.merge(nested);
    }
  }
  const auto size = [&](const char* name, uint64_t unset) {
    const uint64_t bytes = std::strtoull(settings[name].c_str(), nullptr, 10);
    return bytes > 0 ? bytes : unset;
  };
  const auto flag = [&](const char* name, bool unset) {
    const std::string& value = settings[name];
    return value.empty() ? unset : value == "true" || value == "1";
  };

  FamilyOptions options;
  options.rocksdb_version = ParseVersion(settings["rocksdb_version"]);
  options.policy_id = IdOf(settings["filter_policy"]);
  if (!options.policy_id.empty()) {
    options.policy_text = settings["filter_policy"];
  }
  const std::string extractor = settings["prefix_extractor"];
  options.prefix_extractor = RecordedExtractorName(extractor);
  if (options.prefix_extractor.empty()) {
    options.prefix_extractor = IdOf(extractor);
  }
  const std::string factory = IdOf(settings["table_factory"]);
  options.block_based = factory != "PlainTable" && factory != "CuckooTable";
  options.whole_key_filtering = flag("whole_key_filtering", true);
  options.optimize_filters_for_hits = flag("optimize_filters_for_hits", false);
  options.partition_filters = flag("partition_filters", false);
  options.two_level_index = settings["index_type"] == "kTwoLevelIndexSearch";
  options.has_special_index =
      settings["index_type"] == "kHashSearch" ||
      settings["index_type"] == "kBinarySearchWithFirstKey";
  options.cache_index_and_filter_blocks =
      flag("cache_index_and_filter_blocks", false);
  options.high_priority =
      flag("cache_index_and_filter_blocks_with_high_priority", true);
  options.decouple_partitioned_filters =
      flag("decouple_partitioned_filters", false);
  using Pinning = FamilyOptions::Pinning;
  const Pinning usual = flag("pin_l0_filter_and_index_blocks_in_cache", false)
                            ? Pinning::kFlushed
                            : Pinning::kNone;
  options.partition_pinning =
      ParsePinning(settings["partition_pinning"], usual);
  options.unpartitioned_pinning =
      ParsePinning(settings["unpartitioned_pinning"], usual);
  options.top_level_pinning = ParsePinning(
      settings["top_level_index_pinning"],
      flag("pin_top_level_index_and_filter", true) ? Pinning::kAll
                                                   : Pinning::kNone);
  if (settings["max_open_files"] != "-1") {
    options.max_open_files = size("max_open_files", 0);
  }
  options.table_cache_shard_bits =
      settings["table_cache_numshardbits"] == "0"
          ? 0
          : std::min<uint64_t>(19, size("table_cache_numshardbits",
                                        options.table_cache_shard_bits));
  options.db_log_dir = settings["db_log_dir"];
  if (!settings["pebble_version"].empty()) {
    options.host = Host::kPebble;
  } else if (settings["info_log_level"] == "ERROR_LEVEL" &&
             settings["compaction_style"] == "kCompactionStyleUniversal" &&
             settings["max_write_buffer_number"] == "3") {
    // Streams' defaults, which leave its log without the directory's name.
    options.host = Host::kKafkaStreams;
  }
  options.block_size = size("block_size", options.block_size);
  options.metadata_block_size =
      size("metadata_block_size", options.metadata_block_size);
  options.write_buffer_size =
      size("write_buffer_size", options.write_buffer_size);
  return options;
}

}  // namespace

FamilyOptions::Policy FamilyOptions::policy() const {
  const std::string name = PolicyName();
  if (name.empty()) return Policy::kNone;
  // Before 7.0, every built-in policy was recorded under this name.
  if (name == "rocksdb.BuiltinBloomFilter" && !WrittenBefore({7})) {
    return Policy::kReadOnly;
  }
  if (name.rfind("trommel", 0) == 0) return Policy::kTrommel;
  if (name == "bloomfilter" || name == "ribbonfilter" ||
      name == "rocksdb.BloomFilter" || name == "rocksdb.RibbonFilter" ||
      name == "rocksdb.BuiltinBloomFilter" ||
      name.rfind("rocksdb.internal.", 0) == 0) {
    return Policy::kBuiltin;
  }
  return Policy::kOther;
}

std::string FormatVersion(const RocksDbVersion& version) {
  return fmt::format("{}.{}.{}", version[0], version[1], version[2]);
}

OptionsFile ReadOptionsFile(const std::string& path) {
  OptionsFile file;
  for (auto& [family, settings] : ReadSections(path)) {
    file[family] = Interpret(std::move(settings));
  }
  if (file.empty()) {
    throw Error(
        fmt::format("{}: not a RocksDB options file: it has no [CFOptions "
                    "\"NAME\"] section",
                    path));
  }
  return file;
}

OptionsFile InPlaceOf(const OptionsFile& own, OptionsFile named) {
  for (auto& [family, options] : named) {
    options.policy_is_recorded = false;
    for (const auto& [own_family, recorded] : own) {
      if (!options.rocksdb_version) {
        options.rocksdb_version = recorded.rocksdb_version;
      }
      // A third party's policy may record its name without its arguments.
      options.policy_is_recorded |=
          options.policy() == FamilyOptions::Policy::kOther
              ? options.PolicyName() == recorded.PolicyName()
              : options.policy_id == recorded.policy_id;
    }
  }
  return named;
}

OptionsFile ReadLatestOptions(const std::string& directory) {
  for (;;) {
    const std::optional<std::string> path = LatestOptionsPath(directory);
    if (!path) throw Error("no OPTIONS file");
    try {
      return ReadOptionsFile(*path);
    } catch (const Error&) {
      // A running database may just have replaced the file.
      if (LatestOptionsPath(directory) == path) throw;
    }
  }
}

}  // namespace trommel::tools::sst
