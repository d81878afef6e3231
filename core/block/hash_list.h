// The hashes collected for one filter.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace trommel::block {

// A list in small pages: growing never copies, so the peak is 8 bytes per hash,
// and a build can reuse the pages that it has read.
class HashList {
 public:
  static constexpr size_t kPageHashes = 1024;
  using Page = std::array<uint64_t, kPageHashes>;

  HashList() = default;
  HashList(HashList&& other) noexcept;
  HashList& operator=(HashList&& other) noexcept;

  // If this throws std::bad_alloc, the list is as it was.
  void Add(uint64_t hash) { *Extend() = hash; }

  // Adds a place for a hash, which the caller must fill.
  uint64_t* Extend() {
    if (next_ == end_) AddPage();
    return next_++;
  }

  void Append(const uint64_t* hashes, size_t count);

  size_t size() const { return pages_.size() * kPageHashes - (end_ - next_); }
  bool empty() const { return pages_.empty(); }
  HashList Copy() const;

  // Calls visit(const uint64_t* hashes, size_t count) for each page in order.
  template <typename Visit>
  void ForEachPage(Visit visit) const {
    for (size_t i = 0; i < pages_.size(); ++i) {
      const uint64_t* hashes = pages_[i]->data();
      visit(hashes, i + 1 < pages_.size()
                        ? kPageHashes
                        : static_cast<size_t>(next_ - hashes));
    }
  }

  // Hands over the pages and empties the list. All but the last are full.
  std::vector<std::unique_ptr<Page>> TakePages();

 private:
  void AddPage();

  std::vector<std::unique_ptr<Page>> pages_;
  uint64_t* next_ = nullptr;
  uint64_t* end_ = nullptr;
};

}  // namespace trommel::block
