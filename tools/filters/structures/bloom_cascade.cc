#include "trommel/bloom_cascade.h"

#include <utility>
#include <vector>

#include "tools/filters/structures/typed.h"

namespace trommel::tools {

FilterKind BloomCascadeKind() {
  Operations<BloomCascade> operations;
  operations.create_fixed = [](const Design& design, Entries entries,
                               std::vector<Key> universe) {
    if (!design.recipe.fp_rate && !design.recipe.bits_per_key) {
      return BloomCascade(std::move(entries.keys), std::move(universe));
    }
    return BloomCascade(std::move(entries.keys), std::move(universe),
                        design.FpRate());
  };
  return WithOperations({"bloom-cascade", FilterType::kBloomCascade,
                         "exact for the keys in --universe", "--universe"},
                        operations);
}

}  // namespace trommel::tools
