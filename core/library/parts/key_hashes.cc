#include "core/library/parts/key_hashes.h"

#include <algorithm>

namespace trommel {

Key::Key(std::string_view bytes) : hash_(HashKey(bytes)) {}

void library::SortAndDropRepeats(std::vector<Key>& keys) {
  if (!std::is_sorted(keys.begin(), keys.end(), ByHash())) {
    std::sort(keys.begin(), keys.end(), ByHash());
  }
  const auto same = [](Key a, Key b) { return a.hash() == b.hash(); };
  keys.erase(std::unique(keys.begin(), keys.end(), same), keys.end());
}

std::vector<Key> library::DistinctOthers(std::vector<Key> universe,
                                         std::vector<Key> members) {
  SortAndDropRepeats(universe);
  SortAndDropRepeats(members);
  auto member = members.begin();
  size_t kept = 0;
  for (const Key key : universe) {
    while (member != members.end() && member->hash() < key.hash()) ++member;
    if (member == members.end() || member->hash() != key.hash())
      universe[kept++] = key;
  }
  universe.resize(kept);
  return universe;
}

void library::ProbeBlock(const block::Reader& reader, const Key* keys,
                         size_t count, bool* answers) {
  constexpr size_t kRun = 512;
  uint64_t hashes[kRun];
  for (size_t first = 0; first < count; first += kRun) {
    const size_t run = std::min(kRun, count - first);
    for (size_t i = 0; i < run; ++i) hashes[i] = keys[first + i].hash();
    reader.MayContainBatch(hashes, run, answers + first);
  }
}

}  // namespace trommel
