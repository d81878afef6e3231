#include "tools/sst/read/options_file.h"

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

using Settings = std::unordered_map<std::string, std::string>;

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
std::map<std::string, Settings> ReadSections(const std::string& path) {
  std::map<std::string, Settings> families;
  Settings database;
  Settings* section = &database;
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
  Settings fields;
  const bool has_fields = value.find('=') != std::string::npos &&
                          rocksdb::StringToMap(value, &fields).ok();
  const std::string& id = has_fields ? fields["id"] : value;
  return id == "nullptr" ? "" : id;
}

FamilyOptions::Policy ClassifyPolicy(const std::string& id) {
  using Policy = FamilyOptions::Policy;
  const std::string name = id.substr(0, id.find(':'));
  if (name.empty()) return Policy::kNone;
  if (name == "rocksdb.BuiltinBloomFilter") return Policy::kReadOnly;
  if (name.rfind("trommel", 0) == 0) return Policy::kTrommel;
  if (name == "bloomfilter" || name == "ribbonfilter" ||
      name.rfind("rocksdb.", 0) == 0) {
    return Policy::kBuiltin;
  }
  return Policy::kOther;
}

FamilyOptions Interpret(Settings settings) {
  Settings nested;
  if (rocksdb::StringToMap(settings["block_based_table_factory"], &nested)
          .ok()) {
    settings.merge(nested);
  }
  const auto flag = [&](const char* name, bool unset) {
    const std::string& value = settings[name];
    return value.empty() ? unset : value == "true" || value == "1";
  };

  FamilyOptions options;
  options.policy = ClassifyPolicy(IdOf(settings["filter_policy"]));
  if (options.policy != FamilyOptions::Policy::kNone) {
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
  const uint64_t partition_bytes =
      std::strtoull(settings["metadata_block_size"].c_str(), nullptr, 10);
  if (partition_bytes > 0) options.metadata_block_size = partition_bytes;
  std::istringstream version(settings["rocksdb_version"]);
  std::pair<int, int> numbers;
  if (char dot = 0; version >> numbers.first >> dot >> numbers.second) {
    options.rocksdb_version = numbers;
  }
  return options;
}

}  // namespace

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

OptionsFile ReadLatestOptions(const std::string& directory) {
  std::string name;
  if (!rocksdb::GetLatestOptionsFileName(directory, rocksdb::Env::Default(),
                                         &name)
           .ok()) {
    throw Error(fmt::format("{}: no OPTIONS file", directory));
  }
  return ReadOptionsFile(std::filesystem::path(directory) / name);
}

}  // namespace trommel::tools::sst
