#include <utility>
#include <vector>

#include "tools/filters/structures/typed.h"
#include "trommel/perfect_hash_filter.h"

namespace trommel::tools {

FilterKind PerfectHashKind() {
  Operations<PerfectHashFilter> operations;
  operations.create_fixed = [](const Design& design, Entries entries,
                               const std::vector<Key>& /*universe*/) {
    if (const auto bits = design.recipe.fingerprint_bits) {
      return PerfectHashFilter(std::move(entries.keys),
                               PerfectHashFilter::Shape{*bits});
    }
    return PerfectHashFilter(std::move(entries.keys), design.FpRate());
  };
  operations.value_of = [](const PerfectHashFilter& filter, Key key) {
    return filter.Index(key).value_or(0);
  };
  return WithOperations(
      {"perfect-hash", FilterType::kPerfectHash,
       "numbers the keys of a fixed set", "--fingerprint-bits"},
      operations);
}

}  // namespace trommel::tools
