// Reads what db_bench prints and leaves behind. It is all text, so any version
// of db_bench will do, and not only that of the RocksDB linked here.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace trommel::bench {

// Throws Error.
std::string ReadText(const std::string& path);

// The last few lines of a failed run, as one line, without progress reports.
std::string LastWords(const std::string& text);

// "MAJOR.MINOR" from the answer to --version, or nothing: 7.0 does not say.
std::string ParseVersion(const std::string& standard_output);

struct Throughput {
  // A benchmark that runs again is "NAME #2", and so on.
  std::string benchmark;
  double ops_per_second = 0;
  // Of its lookups, if it has any.
  std::optional<double> found_share;
};

std::vector<Throughput> ParseThroughputs(const std::string& standard_output);

struct WrittenTables {
  // Of every table written. A table with no policy gives the empty name.
  std::set<std::string> policy_names;
  // Of those that compaction has not yet deleted.
  uint64_t entries = 0;
  uint64_t filter_bytes = 0;
  // Whether Trommel's listener logged a summary of them.
  bool has_summary = false;
};

// From the events in a database's LOG file.
WrittenTables ParseWrittenTables(const std::string& log);

}  // namespace trommel::bench
