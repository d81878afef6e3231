// A hash table of fingerprints. It never refuses a key: past its capacity it
// grows, and its rate rises in proportion.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "trommel/filter.h"

namespace trommel {

class FingerprintTable final : public MutableFilter {
 public:
  enum class Mode : uint8_t { kSet = 0, kMultiset = 1 };
  struct Shape {
    // At first. The table doubles when four fifths are in use.
    uint64_t slots = 0;
    // From 1 to 64.
    uint32_t fingerprint_bits = 0;
  };
  static Shape ShapeFor(uint64_t capacity, double fp_rate, double load = 1);

  FingerprintTable(Mode mode, uint64_t capacity, double fp_rate,
                   double load = 1);
  FingerprintTable(Mode mode, Shape shape);

  void Insert(Key key) override;

  // Removes one copy from a multiset; false if there is none. Erasing a key
  // that was never inserted may remove another. A set throws, since two of its
  // keys may share one fingerprint.
  bool Erase(Key key);

  // Copies of `key`: never too few in a multiset, and at most 1 in a set.
  uint64_t Count(Key key) const;

  // Needs a table of the same mode and fingerprint bits.
  void UnionWith(const FingerprintTable& other);

  bool MayContain(Key key) const override;
  FilterType type() const override { return FilterType::kFingerprintTable; }
  FilterDescription Describe() const override;
  std::string Save() const override;
  static FingerprintTable Load(std::string_view bytes);

 private:
  struct State;
  explicit FingerprintTable(State&& state);

  internal::Box<State> state_;
};

}  // namespace trommel
