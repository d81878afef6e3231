#include "trommel/fingerprint_table.h"

#include "tools/filters/describe.h"
#include "tools/filters/structures/typed.h"

namespace trommel::tools {

FilterKind FingerprintTableKind() {
  using Mode = FingerprintTable::Mode;
  Operations<FingerprintTable> operations;
  operations.create_empty = [](const Design& design) {
    const Recipe& recipe = design.recipe;
    auto shape = FingerprintTable::ShapeFor(design.capacity, design.FpRate(),
                                            recipe.load);
    shape.fingerprint_bits =
        recipe.fingerprint_bits.value_or(shape.fingerprint_bits);
    return FingerprintTable(recipe.multiset ? Mode::kMultiset : Mode::kSet,
                            shape);
  };
  operations.insert = InsertKeys;
  operations.erase = EraseKey<FingerprintTable>;
  operations.check_can_erase = [](const FingerprintTable& table) {
    if (FindParameter(table.Describe(), "multiset") == 0) {
      throw Error("keys cannot leave a set; build it with --multiset");
    }
  };
  operations.unite = &FingerprintTable::UnionWith;
  operations.value_of = &FingerprintTable::Count;
  return WithOperations(
      {"fingerprint-table", FilterType::kFingerprintTable,
       "a set, or a multiset that keys can leave",
       "--capacity --load --fingerprint-bits --multiset", Repeats::kCounted},
      operations);
}

}  // namespace trommel::tools
