#include "trommel/value_map.h"

#include <algorithm>
#include <cmath>

#include "core/library/parts/bit_array.h"
#include "core/library/parts/checks.h"
#include "core/library/parts/envelope.h"
#include "core/library/parts/key_hashes.h"
#include "core/library/parts/retrieval.h"
#include "core/library/plan.h"

namespace trommel {
namespace {

uint32_t StoredWidth(ValueMap::Shape shape) {
  return library::InRange("value_bits plus check_bits",
                          uint64_t{shape.value_bits} + shape.check_bits, 1, 64);
}

uint32_t CheckBitsFor(double fp_rate) {
  return fp_rate == 1 ? 0 : library::BitsForRate(library::CheckedRate(fp_rate));
}

ValueMap::Shape ShapeForValues(const std::vector<ValueMap::Entry>& entries,
                               double fp_rate) {
  uint64_t any_bits = 0;
  for (const ValueMap::Entry& entry : entries) any_bits |= entry.second;
  return {library::BitWidth(any_bits), CheckBitsFor(fp_rate)};
}

// What is stored for a key is its value, with its fingerprint above. Leaves
// that in `entries`, once for each key.
library::Retrieval StoreValues(std::vector<ValueMap::Entry>& entries,
                               ValueMap::Shape shape) {
  using Entry = ValueMap::Entry;
  const uint32_t width = StoredWidth(shape);
  std::sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) {
    return a.first.hash() < b.first.hash();
  });
  const auto repeats = [](const Entry& a, const Entry& b) {
    if (a.first.hash() != b.first.hash()) return false;
    if (a.second == b.second) return true;
    throw Error("one key has two values: " + std::to_string(a.second) +
                " and " + std::to_string(b.second));
  };
  entries.erase(std::unique(entries.begin(), entries.end(), repeats),
                entries.end());
  for (auto& [key, value] : entries) {
    library::InRange("a value", value, 0, library::LowBits(shape.value_bits));
    if (shape.check_bits > 0)
      value |= library::Fingerprint(key, shape.check_bits) << shape.value_bits;
  }
  return {entries, width, library::Retrieval::SlotsFor(entries.size())};
}

FilterDescription DescribeValueMap(ValueMap::Shape shape, uint64_t keys,
                                   uint64_t slots) {
  return {slots * StoredWidth(shape),
          std::exp2(-static_cast<double>(shape.check_bits)),
          {{"keys", keys},
           {"slots", slots},
           {"value_bits", shape.value_bits},
           {"check_bits", shape.check_bits}}};
}

}  // namespace

struct ValueMap::State {
  static State Build(std::vector<Entry>& entries, Shape shape) {
    library::Retrieval stored = StoreValues(entries, shape);
    return {shape, entries.size(), std::move(stored)};
  }

  Shape shape;
  uint64_t keys;
  library::Retrieval stored;
};

ValueMap::ValueMap(std::vector<Entry> entries, double fp_rate)
    : ValueMap(State::Build(entries, ShapeForValues(entries, fp_rate))) {}

ValueMap::ValueMap(std::vector<Entry> entries, Shape shape)
    : ValueMap(State::Build(entries, shape)) {}

ValueMap::ValueMap(State&& state) : state_(std::move(state)) {}

std::optional<uint64_t> ValueMap::Get(Key key) const {
  const Shape shape = state_->shape;
  const uint64_t stored = state_->stored.Get(key);
  if (shape.check_bits > 0 && stored >> shape.value_bits !=
                                  library::Fingerprint(key, shape.check_bits)) {
    return std::nullopt;
  }
  return stored & library::LowBits(shape.value_bits);
}

bool ValueMap::MayContain(Key key) const { return Get(key).has_value(); }

FilterDescription ValueMap::Describe() const {
  return DescribeValueMap(state_->shape, state_->keys, state_->stored.slots());
}

std::string ValueMap::Save() const {
  library::FileWriter out(type());
  out.Number(state_->shape.value_bits);
  out.Number(state_->shape.check_bits);
  out.Number(state_->keys);
  state_->stored.Write(out);
  return out.Finish();
}

ValueMap ValueMap::Load(std::string_view bytes) {
  library::FileReader in(bytes, FilterType::kValueMap);
  Shape shape;
  shape.value_bits = in.Number("value_bits", 0, 64);
  shape.check_bits = in.Number("check_bits", 0, 64);
  State state{shape,
              in.Number("keys", 0, library::kMaxSlots),
              {in, StoredWidth(shape)}};
  in.Finish();
  return ValueMap(std::move(state));
}

FilterDescription library::PlanValueMap(const PlanRequest& request) {
  return DescribeValueMap({request.value_bits, CheckBitsFor(request.fp_rate)},
                          request.capacity,
                          Retrieval::SlotsFor(request.capacity));
}

}  // namespace trommel
