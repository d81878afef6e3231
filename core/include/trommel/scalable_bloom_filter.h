// A chain of ever larger and stricter Bloom filters, for an unknown capacity.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "trommel/filter.h"

namespace trommel {

class ScalableBloomFilter final : public MutableFilter {
 public:
  struct Shape {
    uint64_t first_capacity = 0;
    // Holds however many keys come.
    double fp_rate = 0;
    // Each stage's capacity over that of the one before: 2 to 8.
    uint32_t growth = 2;
    // Each stage's rate over that of the one before: 0.5 to 0.95.
    double tightening = 0.85;
  };

  ScalableBloomFilter(uint64_t first_capacity, double fp_rate, double load = 1);
  explicit ScalableBloomFilter(Shape shape);

  // A repeat takes no room.
  void Insert(Key key) override;

  bool MayContain(Key key) const override;
  FilterType type() const override { return FilterType::kScalableBloom; }
  FilterDescription Describe() const override;
  std::string Save() const override;
  static ScalableBloomFilter Load(std::string_view bytes);

 private:
  struct State;
  explicit ScalableBloomFilter(State&& state);

  internal::Box<State> state_;
};

}  // namespace trommel
