#include "tools/sst/read/family_options.h"

#include <fmt/core.h>
#include <rocksdb/convenience.h>
#include <rocksdb/utilities/options_util.h>

#include <cstdlib>
#include <filesystem>
#include <sstream>
#include <string_view>
#include <unordered_map>

#include "plugin/rocksdb_version.h"
#include "tools/common/byte_source.h"
#include "tools/common/error.h"
#include "tools/sst/read/prefix_extractor.h"

namespace trommel::tools::sst {
namespace {

using OptionValues = std::unordered_map<std::string, std::string>;

std::string Trimmed(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r";
  const size_t first = text.find_first_not_of(kSpace);
  if (first == std::string_view::npos) return "";
  return std::string(
      text.substr(first, text.find_last_not_of(kSpace) - first + 1));
}

// Drops a comment, and undoes backslash escapes.
std::string Unescaped(std::string_view line) {
  std::string text;
  for (size_t i = 0; i < line.size() && line[i] != '#'; ++i) {
    if (line[i] != '\\' || i + 1 == line.size()) {
      text += line[i];
      continue;
    }
    const char escaped = line[++i];
    text += escaped == 'n' ? '\n' : escaped == 'r' ? '\r' : escaped;
  }
  return text;
}

// Each column family's CFOptions and TableOptions sections, merged, on top of
// the sections before them, which are for the whole database.
std::map<std::string, OptionValues> ReadSections(const std::string& path) {
  std::map<std::string, OptionValues> families;
  OptionValues database;
  OptionValues* section = &database;
  std::istringstream lines(DecodedText(OpenFile(path))->ReadAll());
  for (std::string line; std::getline(lines, line);) {
    line = Trimmed(Unescaped(line));
    if (line.rfind('[', 0) == 0) {
      const size_t open = line.find('"');
      const size_t close = line.rfind('"');
      section = open == close
                    ? &database
                    : &families
                           .try_emplace(line.substr(open + 1, close - open - 1),
                                        database)
                           .first->second;
    } else if (const size_t equals = line.find('=');
               equals != std::string::npos) {
      (*section)[Trimmed(line.substr(0, equals))] =
          Trimmed(line.substr(equals + 1));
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

std::string PolicyName(const FamilyOptions& options) {
  return options.policy_id.substr(0, options.policy_id.find(':'));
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
                                    bool pin_level_zero) {
  using Pinning = FamilyOptions::Pinning;
  if (tier == "kAll") return Pinning::kAll;
  return tier == "kFlushedAndSimilar" || (tier != "kNone" && pin_level_zero)
             ? Pinning::kFlushed
             : Pinning::kNone;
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
  options.cache_index_and_filter_blocks =
      flag("cache_index_and_filter_blocks", false);
  const bool pin_level_zero =
      flag("pin_l0_filter_and_index_blocks_in_cache", false);
  options.partition_pinning =
      ParsePinning(settings["partition_pinning"], pin_level_zero);
  options.unpartitioned_pinning =
      ParsePinning(settings["unpartitioned_pinning"], pin_level_zero);
  options.block_size = size("block_size", options.block_size);
  options.metadata_block_size =
      size("metadata_block_size", options.metadata_block_size);
  options.write_buffer_size =
      size("write_buffer_size", options.write_buffer_size);
  return options;
}

std::string LatestOptionsName(const std::string& directory) {
  std::string name;
  if (!rocksdb::GetLatestOptionsFileName(directory, rocksdb::Env::Default(),
                                         &name)
           .ok()) {
    throw Error("no OPTIONS file");
  }
  return name;
}

}  // namespace

FamilyOptions::Policy FamilyOptions::policy() const {
  const std::string name = PolicyName(*this);
  if (name.empty()) return Policy::kNone;
  // Before 7.0, every built-in policy was recorded under this name.
  if (name == "rocksdb.BuiltinBloomFilter" && !WrittenBefore({7})) {
    return Policy::kReadOnly;
  }
  if (name.rfind("trommel", 0) == 0) return Policy::kTrommel;
  if (name == "bloomfilter" || name == "ribbonfilter" ||
      name.rfind("rocksdb.", 0) == 0) {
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
              ? PolicyName(options) == PolicyName(recorded)
              : options.policy_id == recorded.policy_id;
    }
  }
  return named;
}

OptionsFile ReadLatestOptions(const std::string& directory) {
  for (;;) {
    const std::string name = LatestOptionsName(directory);
    try {
      return ReadOptionsFile(std::filesystem::path(directory) / name);
    } catch (const Error&) {
      // A running database may just have replaced the file.
      if (LatestOptionsName(directory) == name) throw;
    }
  }
}

}  // namespace trommel::tools::sst
