#include "core/block/hash_list.h"

#include <algorithm>
#include <utility>

namespace trommel::block {

HashList::HashList(HashList&& other) noexcept { *this = std::move(other); }

HashList& HashList::operator=(HashList&& other) noexcept {
  pages_ = std::exchange(other.pages_, {});
  next_ = std::exchange(other.next_, nullptr);
  end_ = std::exchange(other.end_, nullptr);
  return *this;
}

void HashList::Append(const uint64_t* hashes, size_t count) {
  while (count > 0) {
    if (next_ == end_) AddPage();
    const size_t fitting = std::min(count, static_cast<size_t>(end_ - next_));
    next_ = std::copy_n(hashes, fitting, next_);
    hashes += fitting;
    count -= fitting;
  }
}

HashList HashList::Copy() const {
  HashList copy;
  ForEachPage([&](const uint64_t* hashes, size_t count) {
    copy.Append(hashes, count);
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
