// A minimal perfect hash of a fixed set, with a fingerprint for each key.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "trommel/filter.h"

namespace trommel {

class PerfectHashFilter final : public Filter {
 public:
  struct Shape {
    // From 1 to 64. The rate is 2^-fingerprint_bits.
    uint32_t fingerprint_bits = 0;
  };

  // Keys may repeat.
  PerfectHashFilter(std::vector<Key> keys, double fp_rate);
  PerfectHashFilter(std::vector<Key> keys, Shape shape);

  // Each key's own number below size(). Empty if the key is surely absent.
  std::optional<uint64_t> Index(Key key) const;
  // Distinct keys.
  uint64_t size() const;

  bool MayContain(Key key) const override;
  FilterType type() const override { return FilterType::kPerfectHash; }
  FilterDescription Describe() const override;
  std::string Save() const override;
  static PerfectHashFilter Load(std::string_view bytes);

 private:
  struct State;
  explicit PerfectHashFilter(State&& state);

  internal::Box<State> state_;
};

}  // namespace trommel
