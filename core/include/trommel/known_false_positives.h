// A filter, frozen, with an exact list of its false positives among the queries
// that are expected. It makes no error on those.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "trommel/filter.h"

namespace trommel {

class KnownFalsePositives final : public Filter {
 public:
  // `queries` may include members, and both may have repeats. This form builds
  // the smallest StaticFilter of that rate.
  KnownFalsePositives(const std::vector<Key>& members,
                      const std::vector<Key>& queries, double fp_rate);
  // Copies `filter`, which may be of any other type and must hold `members`.
  KnownFalsePositives(const Filter& filter, const std::vector<Key>& members,
                      const std::vector<Key>& queries);

  bool MayContain(Key key) const override;
  FilterType type() const override { return FilterType::kKnownFalsePositives; }
  FilterDescription Describe() const override;
  std::string Save() const override;
  static KnownFalsePositives Load(std::string_view bytes);

 private:
  struct State;
  explicit KnownFalsePositives(State&& state);

  internal::Box<State> state_;
};

}  // namespace trommel
