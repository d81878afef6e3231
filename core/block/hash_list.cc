#include "core/block/hash_list.h"

#include <utility>

namespace trommel::block {

HashList::HashList(HashList&& other) noexcept { *this = std::move(other); }

HashList& HashList::operator=(HashList&& other) noexcept {
  pages_ = std::exchange(other.pages_, {});
  next_ = std::exchange(other.next_, nullptr);
  end_ = std::exchange(other.end_, nullptr);
  return *this;
}

HashList HashList::Copy() const {
  HashList copy;
  ForEachPage([&](const uint64_t* hashes, size_t count) {
    for (size_t i = 0; i < count; ++i) copy.Add(hashes[i]);
  });
  return copy;
}

std::vector<std::unique_ptr<HashList::Page>> HashList::TakePages() {
  next_ = end_ = nullptr;
  return std::exchange(pages_, {});
}

void HashList::AddPage() {
  std::unique_ptr<Page> page(new Page);  // make_unique would zero it.
  pages_.push_back(std::move(page));
  next_ = pages_.back()->data();
  end_ = next_ + kPageHashes;
}

}  // namespace trommel::block
