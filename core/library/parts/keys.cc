#include "core/library/parts/keys.h"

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

}  // namespace trommel
