#include "tools/sst/analyse/wording.h"

#include <fmt/core.h>

#include <utility>

#include "tools/common/units.h"
#include "tools/sst/analyse/forecast.h"

namespace trommel::tools::sst {
namespace {

// Empty if no legacy Bloom filter was measured.
std::string AboutLegacyRates(const FamilyReport& family) {
  bool lookalikes = false;
  bool random = false;
  for (const FileReport& file : family.files) {
    if (file.kind != kLegacyBloom || !file.figures.measured) continue;
    (file.figures.measured->used_lookalikes ? lookalikes : random) = true;
  }
  if (!lookalikes && !random) return "";
  return fmt::format(
      "The legacy Bloom filter has a weak hash, so its rate depends on what "
      "the missing keys look like. The expected rate assumes random keys.{}{}",
      lookalikes ? " The measured rate assumes keys shaped like the stored "
                   "ones, in the gaps between them."
                 : "",
      random ? " Where no such gaps could be sampled, the measured rate "
               "assumes random keys, and real keys may pass several times as "
               "often."
             : "");
}

}  // namespace

std::string FormatReads(std::optional<double> per_missing_key) {
  return per_missing_key ? FormatNumber(kMissingKeys * *per_missing_key) : "-";
}

std::string DescribeCache(const BlockCache& cache) {
  return fmt::format("{} block cache of {}{}",
                     cache.kind == CacheKind::kLru ? "an LRU" : "a HyperClock",
                     FormatSize(cache.bytes),
                     cache.shard_bits == 0
                         ? ""
                         : fmt::format(" in {} shards", 1 << cache.shard_bits));
}

std::string AboutOtherEngine(Host host) {
  return host == Host::kPebble
             ? "This is a Pebble database. Pebble cannot load Trommel, and has "
               "none of RocksDB's filter options."
             : "This is a LevelDB database. LevelDB cannot load Trommel, and "
               "trommel cannot measure its filters. RocksDB ignores LevelDB's "
               "filters, so after a move to RocksDB, set a filter policy and "
               "compact.";
}

std::string HowToAdopt(Host host, std::string_view policy) {
  switch (host) {
    case Host::kKafkaStreams:
      return fmt::format(
          "set rocksdb.config.setter=trommel.kafka.TrommelConfigSetter and "
          "trommel.policy={}",
          policy);
    case Host::kFlink:
      return fmt::format(
          "set `state.backend.rocksdb.options-factory: "
          "trommel.flink.TrommelOptionsFactory` and `trommel.policy: {}`",
          policy);
    case Host::kSpark:
      return fmt::format(
          "set spark.sql.streaming.stateStore.providerClass="
          "trommel.spark.TrommelStateStoreProvider and "
          "spark.sql.streaming.stateStore.trommel.policy={} (a checkpoint "
          "overrides the first, so also rename the provider in its newest "
          "offsets file, as docs/jvm.md shows)",
          policy);
    default:
      return fmt::format(
          "call trommel::Configure(&options, \"{0}\"), or load the plugin and "
          "set listeners=trommel beside filter_policy={0}",
          policy);
  }
}

std::string HowToSet(Host host, std::string_view options) {
  return fmt::format(
      "set {}{}", options,
      host == Host::kKafkaStreams
          ? " in the class that rocksdb.config.setter names"
      : host == Host::kFlink
          ? " in the class that state.backend.rocksdb.options-factory names"
      : host == Host::kSpark
          ? " in a subclass of Spark's RocksDBStateStoreProvider"
          : "");
}

std::string HowToSetBloom(Host host) {
  switch (host) {
    case Host::kKafkaStreams:
      return HowToSet(host, "a BloomFilter on the table config");
    case Host::kFlink:
      return "set `state.backend.rocksdb.use-bloom-filter: true`";
    case Host::kLevelDb:
      return "set options.filter_policy to NewBloomFilterPolicy(10), or in "
             "goleveldb, Filter to filter.NewBloomFilter(10)";
    case Host::kPebble:
      return "set FilterPolicy to bloom.FilterPolicy(10) in each of "
             "Options.Levels";
    default:
      return HowToSet(host, "filter_policy=bloomfilter:10:false");
  }
}

std::string HowToPartition(Host host) {
  return host == Host::kFlink
             ? "set `state.backend.rocksdb.memory.partitioned-index-filters: "
               "true`"
             : HowToSet(host, kPartitioningOptions);
}

std::string AdviceForOldRelease(const FamilyOptions& options) {
  std::string advice = fmt::format(
      "RocksDB {} wrote this database, and Trommel needs 7.0.3 or later.",
      FormatVersion(options.rocksdb_version.value_or(RocksDbVersion())));
  if (options.policy() == FamilyOptions::Policy::kNone) {
    advice += " Set filter_policy=bloomfilter:10:false.";
  }
  if (!options.WrittenBefore({6, 6})) {
    advice +=
        " This release builds its more accurate Bloom filter under "
        "format_version=5.";
  }
  if (!options.WrittenBefore({6, 22})) {
    advice +=
        " With that format, its ribbonfilter:10 gives the same rate as "
        "bloomfilter:10 in about 30% less memory.";
  }
  return advice;
}

std::string WhyAddNoFilter(const KeyOrder& order) {
  return "Do not add filters yet: " +
         UnknownComparator(order,
                           "a filter could hide keys that it calls equal "
                           "although their bytes differ") +
         ".";
}

std::string LeavesOutUnread(const FamilyReport& family) {
  if (family.files.empty()) {
    return "None of its SST files could be read, so nothing is known of them.";
  }
  return fmt::format(
      "These figures rest on {} of its {} SST files. The others could not be "
      "read.",
      FormatCount(family.files.size()),
      FormatCount(family.files.size() + family.unread_files));
}

std::string AboutReopening(const FamilyReport& family) {
  const Layout layout(family);
  return fmt::format(
      "With max_open_files={}, lookups must open files again and read their "
      "metadata. That adds about {} reads per 1,000 missing keys, under any "
      "policy.",
      layout.options.max_open_files, FormatReads(ReopenReads(layout)));
}

std::vector<std::string> RemarksOnReads(const FamilyReport& family) {
  std::vector<std::string> remarks;
  if (ReopenReads(Layout(family)) > kReadsThatMatter) {
    remarks.push_back(AboutReopening(family));
  }
  if (std::string remark = AboutLegacyRates(family); !remark.empty()) {
    remarks.push_back(std::move(remark));
  }
  return remarks;
}

}  // namespace trommel::tools::sst
