#include "trommel/value_map.h"

#include <cmath>
#include <utility>
#include <vector>

#include "tools/filters/structures/typed.h"

namespace trommel::tools {

FilterKind ValueMapKind() {
  Operations<ValueMap> operations;
  operations.create_fixed = [](const Design& design, Entries entries,
                               const std::vector<Key>& /*universe*/) {
    std::vector<ValueMap::Entry> pairs(entries.keys.size());
    for (size_t i = 0; i < pairs.size(); ++i) {
      pairs[i] = {entries.keys[i], entries.values[i]};
    }
    entries = {};  // Before building adds to the peak.
    const auto check_bits = design.recipe.fingerprint_bits;
    return ValueMap(std::move(pairs),
                    check_bits ? std::pow(0.5, *check_bits) : design.FpRate());
  };
  operations.value_of = [](const ValueMap& map, Key key) {
    return map.Get(key).value_or(0);
  };
  return WithOperations(
      {"value-map", FilterType::kValueMap,
       "from lines of KEY, a tab and a number", "--fingerprint-bits",
       Repeats::kHarmless, EntryForm::kValue},
      operations);
}

}  // namespace trommel::tools
