#include "plugin/budget/block_cache.h"

#include <algorithm>
#include <cstdlib>
#include <string>
#include <string_view>

namespace trommel::plugin {

double BytesForBlocks(
    const rocksdb::Cache& cache,
    const std::set<std::shared_ptr<rocksdb::WriteBufferManager>>& managers) {
  auto bytes = static_cast<double>(cache.GetCapacity());
  for (const auto& manager : managers) {
    if (manager == nullptr) continue;
    // The charge comes and goes. It is at its highest when a flush begins,
    // which is when files are planned.
    bytes -= static_cast<double>(manager->dummy_entries_in_cache_usage());
  }
  return std::max(bytes, 0.0);
}

size_t ShardBytes(const rocksdb::Cache& cache) {
  constexpr std::string_view kLabel = "num_shard_bits :";
  const std::string options = cache.GetPrintableOptions();
  const size_t at = options.find(kLabel);
  if (at == std::string::npos) return cache.GetCapacity();
  const auto bits = std::strtoul(&options[at + kLabel.size()], nullptr, 10);
  return cache.GetCapacity() >> (bits % 64);
}

}  // namespace trommel::plugin
