// The program that wrote a database, where that changes the advice.
#pragma once

#include <string>
#include <string_view>

namespace trommel::tools::sst {

enum class Host {
  // Any other program that embeds RocksDB.
  kRocksDb,
  kKafkaStreams,
  kFlink,
  kSpark,
  kLevelDb,
  kPebble,
};

inline bool UsesRocksDb(Host host) {
  return host != Host::kLevelDb && host != Host::kPebble;
}

// Whether Trommel's adapter for it turns optimize_filters_for_hits off under
// trommel:fit.
inline bool FitFiltersEveryLevel(Host host) {
  return host == Host::kKafkaStreams;
}

// From the names that each gives to its directories.
Host HostOfDirectory(const std::string& directory);
// From the names that each gives to its column families.
Host HostOfFamily(std::string_view family);

// Kafka Streams' few offsets, and Flink's timers, which it only scans.
bool IsBookkeeping(Host host, std::string_view family);

}  // namespace trommel::tools::sst
