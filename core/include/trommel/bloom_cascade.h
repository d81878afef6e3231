// Exact answers over a known universe: each Bloom filter in the cascade holds
// the false positives of the one before.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "trommel/filter.h"

namespace trommel {

class BloomCascade final : public Filter {
 public:
  struct Shape {
    // Also bounds the rate for keys outside the universe.
    double first_fp_rate = 0.5;
    // At most 0.5.
    double later_fp_rate = 0.5;
  };
  // The smallest cascade for these numbers of keys.
  static Shape ShapeFor(uint64_t members, uint64_t others);

  // `universe` may list the members too, and both may have repeats. `fp_rate`
  // is for keys outside the universe; without it, the size is the smallest.
  BloomCascade(std::vector<Key> members, std::vector<Key> universe);
  BloomCascade(std::vector<Key> members, std::vector<Key> universe,
               double fp_rate);
  BloomCascade(std::vector<Key> members, std::vector<Key> universe,
               Shape shape);

  bool MayContain(Key key) const override;
  FilterType type() const override { return FilterType::kBloomCascade; }
  FilterDescription Describe() const override;
  std::string Save() const override;
  static BloomCascade Load(std::string_view bytes);

 private:
  struct State;
  explicit BloomCascade(State&& state);

  internal::Box<State> state_;
};

}  // namespace trommel
