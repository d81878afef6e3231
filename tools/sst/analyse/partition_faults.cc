#include "tools/sst/analyse/partition_faults.h"

#include <algorithm>

#include "tools/sst/read/prefix_extractor.h"

namespace trommel::tools::sst {
namespace {

// Empty unless the partitions' ends can be related to prefixes.
PrefixOf ExtractorForPartitions(const TableFile& table) {
  const TableFacts& facts = table.facts();
  if (table.partition_ends().empty() || !facts.order.known()) return nullptr;
  return FindPrefixExtractor(facts.prefix_extractor);
}

}  // namespace

bool HasZeroBytePartition(const TableFile& table) {
  const TableFacts& facts = table.facts();
  return facts.partitions > 0 && facts.keys > 0 &&
         !facts.prefix_extractor.empty() &&
         std::any_of(
             table.filters().begin(), table.filters().end(),
             [](const FilterBlock& block) { return block.size() == 0; });
}

std::vector<std::string> PrefixesLostToSeekForPrev(TableFile& table,
                                                   size_t most) {
  std::vector<std::string> lost;
  const PrefixOf prefix_of = ExtractorForPartitions(table);
  if (!prefix_of) return lost;
  const std::vector<Position>& ends = table.partition_ends();
  for (size_t i = 0; i < ends.size() && lost.size() < most; ++i) {
    const std::optional<std::string_view> prefix = prefix_of(ends[i].key);
    if (!prefix || table.filters()[i + 1].MayContain(*prefix) ||
        !table.filters()[i].MayContain(*prefix)) {
      continue;
    }
    const std::string target = table.facts().order.descending()
                                   ? std::string(*prefix)
                                   : std::string(ends[i].key) + '\0';
    // An end may be a shortened key, with a prefix that no stored key has.
    if (prefix_of(target) == prefix && table.FilterFor({target}) == i + 1 &&
        HasKeyWithPrefix(table, prefix_of, *prefix)) {
      lost.emplace_back(*prefix);
    }
  }
  return lost;
}

PartitionFaults FindPartitionFaults(TableFile& table) {
  const TableFacts& facts = table.facts();
  PartitionFaults faults;
  faults.multi_get_misses = HasZeroBytePartition(table);
  bool tested = ExtractorForPartitions(table) != nullptr;
  try {
    faults.seek_for_prev_misses = !PrefixesLostToSeekForPrev(table, 1).empty();
  } catch (const UnknownCompression&) {
    tested = false;
  }
  faults.seek_for_prev_may_miss = !tested && facts.partitions > 1 &&
                                  !facts.whole_keys && !facts.from_9_7_or_later;
  return faults;
}

}  // namespace trommel::tools::sst
