#include "bench/db_bench/outputs.h"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <sstream>

#include "tools/common/byte_source.h"

namespace trommel::bench {
namespace {

std::vector<std::string> SplitLines(const std::string& text) {
  std::vector<std::string> lines;
  for (size_t begin = 0; begin < text.size();) {
    const size_t end = std::min(text.find_first_of("\r\n", begin), text.size());
    if (end > begin) lines.push_back(text.substr(begin, end - begin));
    begin = end + 1;
  }
  return lines;
}

// An event is not always valid JSON: RocksDB does not escape its strings.
std::string EventField(const std::string& event, const std::string& name) {
  const std::string label = "\"" + name + "\": ";
  size_t begin = event.find(label);
  if (begin == std::string::npos) return {};
  begin += label.size();
  const bool quoted = event[begin] == '"';
  if (quoted) ++begin;
  return event.substr(begin,
                      event.find_first_of(quoted ? "\"" : ",}", begin) - begin);
}

uint64_t EventNumber(const std::string& event, const std::string& name) {
  return std::strtoull(EventField(event, name).c_str(), nullptr, 10);
}

// ... (632 of 1000 found)
std::optional<double> FoundShare(const std::string& line) {
  std::istringstream words(line.substr(line.rfind('(') + 1));
  double found = 0;
  double lookups = 0;
  std::string of, last;
  words >> found >> of >> lookups >> last;
  if (last != "found)" || lookups == 0) return std::nullopt;
  return found / lookups;
}

}  // namespace

std::string ReadText(const std::string& path) {
  return tools::OpenFile(path)->ReadAll();
}

std::string LastWords(const std::string& text) {
  constexpr int kLines = 2;
  const std::vector<std::string> lines = SplitLines(text);
  std::string words;
  int taken = 0;
  for (auto line = lines.rbegin(); line != lines.rend(); ++line) {
    if (line->rfind("... finished", 0) == 0) continue;
    if (taken > 0) words.insert(0, " | ");
    words.insert(0, *line);
    if (++taken == kLines) break;
  }
  return words;
}

// db_bench version 7.8.3
std::string ParseVersion(const std::string& standard_output) {
  std::istringstream words(standard_output);
  std::string word;
  while (words >> word && word != "version") continue;
  return words >> word ? word.substr(0, word.rfind('.')) : "";
}

// readmissing  :       1.340 micros/op 462417 ops/sec 0.043 seconds ...
std::vector<Throughput> ParseThroughputs(const std::string& standard_output) {
  std::vector<Throughput> results;
  std::map<std::string, int> times_run;
  for (const std::string& line : SplitLines(standard_output)) {
    std::istringstream words(line);
    Throughput result;
    std::string colon, micros, micros_unit, rate_unit;
    words >> result.benchmark >> colon >> micros >> micros_unit >>
        result.ops_per_second >> rate_unit;
    if (colon != ":" || micros_unit != "micros/op" ||
        rate_unit.rfind("ops/sec", 0) != 0) {
      continue;
    }
    result.found_share = FoundShare(line);
    const int times = ++times_run[result.benchmark];
    if (times > 1) result.benchmark += " #" + std::to_string(times);
    results.push_back(result);
  }
  return results;
}

WrittenTables ParseWrittenTables(const std::string& log) {
  struct Sizes {
    uint64_t entries;
    uint64_t filter_bytes;
  };
  WrittenTables tables;
  tables.has_summary = log.find("[trommel summary]") != std::string::npos;
  std::map<uint64_t, Sizes> live;
  for (const std::string& line : SplitLines(log)) {
    const std::string event = EventField(line, "event");
    const uint64_t file = EventNumber(line, "file_number");
    const uint64_t entries = EventNumber(line, "num_entries");
    if (event == "table_file_deletion") {
      live.erase(file);
    } else if (event == "table_file_creation" && entries > 0) {
      live[file] = {entries, EventNumber(line, "filter_size")};
      tables.policy_names.insert(EventField(line, "filter_policy"));
    }
  }
  for (const auto& [file, sizes] : live) {
    tables.entries += sizes.entries;
    tables.filter_bytes += sizes.filter_bytes;
  }
  return tables;
}

}  // namespace trommel::bench
