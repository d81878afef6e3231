#include "tools/sst/read/info_log.h"

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string_view>

namespace trommel::tools::sst {
namespace {

// In db_log_dir, a log is named after its database's path.
std::filesystem::path InfoLogPath(const std::string& database,
                                  const std::string& db_log_dir) {
  namespace fs = std::filesystem;
  if (db_log_dir.empty()) return fs::path(database) / "LOG";
  std::error_code ignored;
  std::string name = fs::canonical(database, ignored).relative_path();
  std::replace_if(
      name.begin(), name.end(),
      [](unsigned char c) { return !std::isalnum(c) && c != '-' && c != '.'; },
      '_');
  return fs::path(db_log_dir) / (name + "_LOG");
}

// What follows `before` in the line, up to `after` or the end.
std::optional<std::string> Between(const std::string& line,
                                   std::string_view before,
                                   std::string_view after = "\n") {
  const size_t found = line.find(before);
  if (found == std::string::npos) return std::nullopt;
  const size_t start = found + before.size();
  return line.substr(start, line.find(after, start) - start);
}

// Reads the indented lines that follow "block_cache: ADDRESS".
BlockCache ReadLoggedCache(std::istream& log, const std::string& address) {
  constexpr long kMostShardBits = 19;
  BlockCache cache;
  for (std::string line;
       std::getline(log, line) && !Between(line, "persistent_cache:");) {
    if (const auto name = Between(line, " block_cache_name: ")) {
      cache.kind = Between(*name, "AutoHyperClock") ? CacheKind::kAutoClock
                   : Between(*name, "Clock")        ? CacheKind::kFixedClock
                                                    : CacheKind::kLru;
    } else if (const auto bytes = Between(line, " capacity : ")) {
      cache.bytes = std::strtoull(bytes->c_str(), nullptr, 10);
    } else if (const auto bits = Between(line, " num_shard_bits : ")) {
      cache.shard_bits = static_cast<int>(std::clamp(
          std::strtol(bits->c_str(), nullptr, 10), 0L, kMostShardBits));
    } else if (const auto ratio = Between(line, " high_pri_pool_ratio: ")) {
      cache.high_priority_ratio = std::strtod(ratio->c_str(), nullptr);
    } else if (Between(line, "secondary_cache")) {
      break;
    }
  }
  cache.id = address + " " + std::to_string(cache.bytes);
  return cache;
}

}  // namespace

int BlockCache::DefaultShardBits() const {
  const uint64_t least_shard_bytes =
      kind == CacheKind::kLru ? 512 << 10 : 32 << 20;
  int bits = 0;
  while (bits < 6 && bytes >> (bits + 1) >= least_shard_bytes) ++bits;
  return bits;
}

std::optional<BlockCache> InfoLog::CacheOf(const std::string& family) const {
  auto found = caches.find(family);
  if (found == caches.end()) found = caches.find("default");
  if (found == caches.end()) return std::nullopt;
  return found->second;
}

InfoLog ReadInfoLog(const std::string& database,
                    const std::string& db_log_dir) {
  // Enough for the header, and for column families that were created soon
  // after it.
  constexpr int kMostLines = 20000;
  const std::filesystem::path path = InfoLogPath(database, db_log_dir);
  InfoLog info;
  if (std::error_code ignored; !is_regular_file(path, ignored)) return info;
  std::ifstream log(path);
  std::string family = "default";
  std::string line;
  for (int i = 0; i < kMostLines && std::getline(log, line); ++i) {
    // The last two are for a directory that did not exist yet.
    for (const auto& directory :
         {Between(line, "SST files in ", " dir, Total Num:"),
          Between(line, "Error when reading ", " dir"),
          Between(line, "cf_paths does not yet exist: ")}) {
      if (directory) info.directories.push_back(*directory);
    }
    family =
        Between(line, "Options for column family [", "]:").value_or(family);
    if (const auto address = Between(line, "  block_cache: ")) {
      // A cache of the application's own kind may not print its size.
      const BlockCache cache = ReadLoggedCache(log, *address);
      if (cache.bytes > 0) info.caches.emplace(family, cache);
    }
  }
  return info;
}

}  // namespace trommel::tools::sst
