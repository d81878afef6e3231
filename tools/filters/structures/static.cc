#include <string>
#include <vector>

#include "tools/filters/structures/typed.h"
#include "trommel/static_filter.h"

namespace trommel::tools {

FilterKind StaticKind(std::string_view block_kind) {
  Operations<StaticFilter> operations;
  operations.create_fixed = [](const Design& design, Entries entries,
                               const std::vector<Key>& /*universe*/) {
    StaticFilter::Builder builder(design.kind.block_kind);
    builder.AddBatch(entries.keys.data(), entries.keys.size());
    entries = {};  // Before building adds to the peak.
    return design.recipe.bits_per_key
               ? builder.BuildWithBitsPerKey(*design.recipe.bits_per_key)
               : builder.BuildForFpRate(design.FpRate());
  };

  // The short names "bloom" and "cuckoo" go to the forms that can change.
  const std::string name(block_kind);
  FilterKind kind =
      name == "ribbon" ? FilterKind{name, FilterType::kStatic,
                                    "the smallest, for a fixed set"}
                       : FilterKind{"sst-" + name, FilterType::kStatic,
                                    "as the plugin writes it, for a fixed set"};
  kind.block_kind = block_kind;
  return WithOperations(kind, operations);
}

}  // namespace trommel::tools
