// A Bloomier filter: a static map to small values that stores no keys.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "trommel/filter.h"

namespace trommel {

class ValueMap final : public Filter {
 public:
  using Entry = std::pair<Key, uint64_t>;
  // From 1 to 64 bits together.
  struct Shape {
    uint32_t value_bits = 0;
    // An absent key gets some value with chance 2^-check_bits.
    uint32_t check_bits = 0;
  };

  // An entry may repeat; a key with two values is an error. The first form
  // takes the bits that the largest value needs, and with a rate of 1 no more.
  explicit ValueMap(std::vector<Entry> entries, double fp_rate = 1);
  ValueMap(std::vector<Entry> entries, Shape shape);

  // Empty if the key is surely absent.
  std::optional<uint64_t> Get(Key key) const;

  bool MayContain(Key key) const override;
  FilterType type() const override { return FilterType::kValueMap; }
  FilterDescription Describe() const override;
  std::string Save() const override;
  static ValueMap Load(std::string_view bytes);

 private:
  struct State;
  explicit ValueMap(State&& state);

  internal::Box<State> state_;
};

}  // namespace trommel
