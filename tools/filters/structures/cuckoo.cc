#include <fmt/core.h>

#include <algorithm>

#include "tools/common/units.h"
#include "tools/filters/structures/typed.h"
#include "trommel/cuckoo_filter.h"
#include "trommel/sizing.h"

namespace trommel::tools {

namespace {

CuckooFilter CreateCuckoo(const Design& design) {
  const Recipe& recipe = design.recipe;
  // How full a table can safely be depends on its fingerprints.
  const double fp_rate =
      recipe.fingerprint_bits
          ? CuckooFpRate(std::clamp(*recipe.fingerprint_bits, 4U, 32U), 1)
          : design.FpRate();
  auto shape = CuckooFilter::ShapeFor(design.capacity, fp_rate, recipe.load);
  shape.fingerprint_bits =
      recipe.fingerprint_bits.value_or(shape.fingerprint_bits);
  shape.semi_sorted = recipe.semi_sorted;
  return CuckooFilter(shape);
}

void InsertIntoCuckoo(CuckooFilter& filter, const Entries& entries,
                      uint32_t /*hops*/) {
  const std::vector<Key>& keys = entries.keys;
  const uint64_t before = filter.size();
  try {
    filter.InsertBatch(keys.data(), keys.size());
  } catch (const Error&) {
    const uint64_t taken = filter.size() - before;
    throw FilterFull(fmt::format(
        "the cuckoo filter is full after {} of {} keys, with {} of its slots "
        "in use; {}",
        FormatCount(taken), FormatCount(keys.size()),
        FormatPercent(filter.load()),
        filter.Count(keys[taken]) >= 4
            ? "each add stores a key again, and 8 copies is the most"
            : "build it with a larger --capacity"));
  }
}

}  // namespace

FilterKind CuckooKind() {
  Operations<CuckooFilter> operations;
  operations.create_empty = CreateCuckoo;
  operations.insert = InsertIntoCuckoo;
  operations.erase = EraseKey<CuckooFilter>;
  return WithOperations(
      {"cuckoo", FilterType::kCuckoo, "a set that keys can leave",
       "--capacity --load --fingerprint-bits --semi-sorted", Repeats::kDropped},
      operations);
}

}  // namespace trommel::tools
