#include "trommel/known_false_positives.h"

#include <vector>

#include "tools/filters/structures/typed.h"

namespace trommel::tools {

FilterKind KnownFalsePositivesKind() {
  Operations<KnownFalsePositives> operations;
  operations.create_fixed = [](const Design& design, const Entries& entries,
                               const std::vector<Key>& universe) {
    return KnownFalsePositives(entries.keys, universe, design.FpRate());
  };
  return WithOperations(
      {"known-false-positives", FilterType::kKnownFalsePositives,
       "exact for the queries in --universe", "--universe"},
      operations);
}

}  // namespace trommel::tools
