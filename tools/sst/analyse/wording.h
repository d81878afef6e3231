// Sentences that more than one command says.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/sst/analyse/inspect.h"

namespace trommel::tools::sst {

// Reports count reads for this many missing keys.
inline constexpr double kMissingKeys = 1000;

inline constexpr std::string_view kPartitioningOptions =
    "partition_filters=true;index_type=kTwoLevelIndexSearch";
inline constexpr std::string_view kCacheIsUnknown =
    "Its filters live in the block cache, and no info log gives that cache's "
    "size, so whether they fit was not checked.";
inline constexpr std::string_view kNameTheCache =
    "Give the size with --block-cache.";
inline constexpr std::string_view kAboutTraffic =
    "The totals assume that each column family gets missing keys in proportion "
    "to its stored keys. If it does not, judge each by its own table. "
    "trommel:fit follows the real traffic.";

// "-" for an unknown figure.
std::string FormatReads(std::optional<double> per_missing_key);

// "an LRU block cache of 8.00 MiB in 16 shards".
std::string DescribeCache(const BlockCache& cache);

// For LevelDB and Pebble.
std::string AboutOtherEngine(Host host);

// These are clauses, in the host's own terms: "set ...".
std::string HowToAdopt(Host host, std::string_view policy);
std::string HowToSet(Host host, std::string_view options);
std::string HowToSetBloom(Host host);
std::string HowToPartition(Host host);

// For a RocksDB that cannot load Trommel.
std::string AdviceForOldRelease(const FamilyOptions& options);

// For a comparator that may call different bytes equal.
std::string WhyAddNoFilter(const KeyOrder& order);

// For a family with unread files.
std::string LeavesOutUnread(const FamilyReport& family);

// For a family whose database cannot keep all its files open.
std::string AboutReopening(const FamilyReport& family);

// What the wasted reads assume or leave out.
std::vector<std::string> RemarksOnReads(const FamilyReport& family);

}  // namespace trommel::tools::sst
