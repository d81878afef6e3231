#include "tools/filters/create.h"

#include <algorithm>
#include <utility>

namespace trommel::tools {
namespace {

// A power of two, so that tables of similar keys agree without being told.
uint32_t KeyBytesFor(const std::vector<std::string>& texts) {
  uint32_t bytes = kDefaultKeyBytes;
  for (const std::string& text : texts) {
    while (bytes < text.size()) bytes *= 2;
  }
  return bytes;
}

uint32_t ValueBitsFor(const std::vector<uint64_t>& values) {
  uint64_t all = 1;
  for (const uint64_t value : values) all |= value;
  return 64 - __builtin_clzll(all);
}

// Whether chance left a filter that was sized by its rate too far above it.
bool MissesItsRate(const Filter& filter, const Design& design) {
  // A larger filter keeps close to its model, and is slow to check.
  constexpr uint64_t kMostKeysChecked = 10'000;
  // The textbook size varies a little in rate, and is worth keeping unless the
  // filter is so small that more bits cost nothing.
  const double tolerance = design.capacity < 50 ? 1 : 1.2;
  const Recipe& recipe = design.recipe;
  return !recipe.bits_per_key && !recipe.slots && !recipe.fingerprint_bits &&
         !design.kind.is_sized_for_listing &&
         design.capacity <= kMostKeysChecked &&
         filter.FpRate() > tolerance * design.FpRate();
}

// Bad luck can fill a cuckoo filter early, or set many of a Bloom filter's
// bits. A size that the user did not choose then grows.
std::unique_ptr<Filter> CreateAndFill(Design design, const Entries& entries) {
  const AnyOperations& operations = design.kind.operations;
  for (int attempt = 1;; ++attempt) {
    const bool may_grow = !design.recipe.capacity && attempt < 8;
    std::unique_ptr<Filter> filter = operations.create_empty(design);
    try {
      operations.insert(*filter, entries, design.recipe.hops);
      if (!may_grow || !MissesItsRate(*filter, design)) return filter;
    } catch (const FilterFull&) {
      if (!may_grow) throw;
    }
    design.capacity += design.capacity / 16 + 8;
  }
}

}  // namespace

std::unique_ptr<Filter> Create(const FilterKind& kind, Recipe recipe,
                               Entries entries, std::vector<Key> universe) {
  if (!recipe.key_bytes) recipe.key_bytes = KeyBytesFor(entries.texts);
  recipe.value_bits = ValueBitsFor(entries.values);
  recipe.universe_keys = universe.size();
  const Design design = {
      kind, recipe,
      recipe.capacity.value_or(std::max<uint64_t>(entries.keys.size(), 1))};
  if (kind.operations.insert) return CreateAndFill(design, entries);
  return kind.operations.create_fixed(design, std::move(entries),
                                      std::move(universe));
}

}  // namespace trommel::tools
