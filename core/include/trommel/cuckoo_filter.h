// A cuckoo filter: a multiset of fingerprints in buckets of four, with erase.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "trommel/filter.h"

namespace trommel {

class CuckooFilter final : public MutableFilter {
 public:
  struct Shape {
    uint64_t buckets = 0;
    // From 4 to 32.
    uint32_t fingerprint_bits = 0;
    // Saves one bit per slot, and is slower.
    bool semi_sorted = false;
  };
  // At `capacity`, load() is `load` or the most that is safe, if that is less.
  static Shape ShapeFor(uint64_t capacity, double fp_rate, double load = 1);

  CuckooFilter(uint64_t capacity, double fp_rate, double load = 1);
  explicit CuckooFilter(Shape shape);

  // With no room left (one key has room for 8 copies at most), TryInsert
  // returns false and Insert throws. Neither loses a key that was there.
  [[nodiscard]] bool TryInsert(Key key);
  void Insert(Key key) override;
  void InsertBatch(const Key* keys, size_t count) override;

  // Removes one copy; false if there is none. Erasing a key that was never
  // inserted may remove another.
  bool Erase(Key key);

  // Copies of `key`: never too few.
  uint64_t Count(Key key) const;
  // Copies of all keys.
  uint64_t size() const;
  // The share of slots in use.
  double load() const;
  Shape shape() const;

  void MayContainBatch(const Key* keys, size_t count,
                       bool* answers) const override;
  bool MayContain(Key key) const override;
  FilterType type() const override { return FilterType::kCuckoo; }
  FilterDescription Describe() const override;
  std::string Save() const override;
  static CuckooFilter Load(std::string_view bytes);

 private:
  struct State;
  explicit CuckooFilter(State&& state);

  internal::Box<State> state_;
};

}  // namespace trommel
