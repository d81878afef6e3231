#include "tools/sst/read/host.h"

#include <regex.h>

#include <utility>

namespace trommel::tools::sst {
namespace {

bool Matches(const char* pattern, const std::string& text) {
  regex_t compiled;
  if (regcomp(&compiled, pattern, REG_EXTENDED | REG_NOSUB) != 0) return false;
  const bool matches = regexec(&compiled, text.c_str(), 0, nullptr, 0) == 0;
  regfree(&compiled);
  return matches;
}

}  // namespace

Host HostOfDirectory(const std::string& directory) {
  constexpr std::pair<const char*, Host> kPatterns[] = {
      // A task's key-value store, and a segment of its window or session store.
      {"/([0-9]+_[0-9]+|global)/rocksdb/[^/]+$", Host::kKafkaStreams},
      {"/[0-9]+_[0-9]+/[^/]+/[^/]+[.][0-9]+$", Host::kKafkaStreams},
      // For each of these two, its working directory and then a checkpoint.
      {"/job_[^/]+_op_[^/]+/db$", Host::kFlink},
      {"/(chk-[0-9]+|[0-9a-f]{32}/shared)(/|$)", Host::kFlink},
      {"/StateStoreId.opId.|/workingDir-[-0-9a-f]{36}$", Host::kSpark},
      {"/[0-9]+/[0-9]+(/[^/]+)?/SSTs$", Host::kSpark}};
  for (const auto& [pattern, host] : kPatterns) {
    if (Matches(pattern, directory)) return host;
  }
  return Host::kRocksDb;
}

Host HostOfFamily(std::string_view family) {
  if (family.rfind("keyValueWithTimestamp", 0) == 0) return Host::kKafkaStreams;
  return IsBookkeeping(Host::kFlink, family) ? Host::kFlink : Host::kRocksDb;
}

bool IsBookkeeping(Host host, std::string_view family) {
  return (host == Host::kKafkaStreams && family == "offsets") ||
         (host == Host::kFlink && family.rfind("_timer_state/", 0) == 0);
}

}  // namespace trommel::tools::sst
