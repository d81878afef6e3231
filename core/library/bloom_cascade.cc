#include "trommel/bloom_cascade.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/library/parts/bloom_bits.h"
#include "core/library/parts/checks.h"
#include "core/library/parts/envelope.h"
#include "core/library/parts/key_hashes.h"
#include "core/library/plan.h"

namespace trommel {
namespace {

// Every two levels halve the keys in doubt, so no real cascade comes near.
constexpr size_t kMaxCascadeLevels = 255;

// Each level must have different false positives.
Key KeyAtLevel(Key key, size_t level) {
  return Key::FromHash(Rehash(~key.hash(), level));
}

// Leaves distinct members, and in `universe` the distinct other keys.
void SplitUniverse(std::vector<Key>& members, std::vector<Key>& universe) {
  library::SortAndDropRepeats(members);
  universe = library::DistinctOthers(std::move(universe), members);
}

std::vector<library::BloomBits> BuildLevels(std::vector<Key> held,
                                            std::vector<Key> others,
                                            BloomCascade::Shape shape) {
  library::CheckedRate(shape.first_fp_rate, "first_fp_rate");
  library::Require(shape.later_fp_rate > 0 && shape.later_fp_rate <= 0.5,
                   "later_fp_rate must be above 0 and at most 0.5");
  std::vector<library::BloomBits> levels;
  do {
    const size_t index = levels.size();
    library::Require(index < kMaxCascadeLevels,
                     "the cascade cannot tell these keys apart");
    library::BloomBits& level = levels.emplace_back(OptimalBloomShape(
        held.size(), index == 0 ? shape.first_fp_rate : shape.later_fp_rate));
    for (const Key key : held) level.Insert(KeyAtLevel(key, index));
    const auto settled = [&](Key key) {
      return !level.MayContain(KeyAtLevel(key, index));
    };
    others.erase(std::remove_if(others.begin(), others.end(), settled),
                 others.end());
    held.swap(others);
  } while (!held.empty());
  return levels;
}

// The smallest shape with a rate of at most `fp_rate` outside the universe.
BloomCascade::Shape CascadeShapeUnder(double fp_rate, uint64_t members,
                                      uint64_t others) {
  BloomCascade::Shape shape = BloomCascade::ShapeFor(members, others);
  shape.first_fp_rate =
      std::min(shape.first_fp_rate, library::CheckedRate(fp_rate));
  return shape;
}

}  // namespace

// Even levels hold members and odd ones other keys. A key is on the side of the
// last level in the unbroken run that accepts it.
struct BloomCascade::State {
  uint64_t members = 0;
  std::vector<library::BloomBits> levels = {};
};

BloomCascade::Shape BloomCascade::ShapeFor(uint64_t members, uint64_t others) {
  // With later rates of 1/2, a false positive of the first level costs about
  // 2 / ln 2 bits, which is worth avoiding down to this rate.
  const double rate = library::KeysAtFullLoad(members, 1) /
                      (2 * std::log(2.0) * library::KeysAtFullLoad(others, 1));
  return {std::min(rate, 0.5), 0.5};
}

BloomCascade::BloomCascade(std::vector<Key> members, std::vector<Key> universe)
    : BloomCascade(std::move(members), std::move(universe), 0.5) {}

BloomCascade::BloomCascade(std::vector<Key> members, std::vector<Key> universe,
                           double fp_rate)
    : BloomCascade(State{}) {
  SplitUniverse(members, universe);
  const Shape shape =
      CascadeShapeUnder(fp_rate, members.size(), universe.size());
  state_->members = members.size();
  state_->levels = BuildLevels(std::move(members), std::move(universe), shape);
}

BloomCascade::BloomCascade(std::vector<Key> members, std::vector<Key> universe,
                           Shape shape)
    : BloomCascade(State{}) {
  SplitUniverse(members, universe);
  state_->members = members.size();
  state_->levels = BuildLevels(std::move(members), std::move(universe), shape);
}

BloomCascade::BloomCascade(State&& state) : state_(std::move(state)) {}

bool BloomCascade::MayContain(Key key) const {
  size_t accepted = 0;
  for (const library::BloomBits& level : state_->levels) {
    if (!level.MayContain(KeyAtLevel(key, accepted))) break;
    ++accepted;
  }
  return accepted % 2 == 1;
}

FilterDescription BloomCascade::Describe() const {
  FilterDescription description{
      0, 0, {{"keys", state_->members}, {"levels", state_->levels.size()}}};
  // A level accepts a key that the rest, taken as a cascade, then reject.
  for (auto level = state_->levels.rbegin(); level != state_->levels.rend();
       ++level) {
    description.bits += level->shape().slots;
    description.fp_rate = level->FpRate() * (1 - description.fp_rate);
  }
  return description;
}

std::string BloomCascade::Save() const {
  library::FileWriter out(type());
  out.Number(state_->members);
  out.Number(state_->levels.size());
  for (const library::BloomBits& level : state_->levels) level.Write(out);
  return out.Finish();
}

BloomCascade BloomCascade::Load(std::string_view bytes) {
  library::FileReader in(bytes, FilterType::kBloomCascade);
  State state{in.Number("keys", 0, library::kMaxSlots)};
  for (uint64_t left = in.Number("levels", 1, kMaxCascadeLevels); left > 0;
       --left) {
    state.levels.push_back(library::BloomBits::Read(in));
  }
  in.Finish();
  return BloomCascade(std::move(state));
}

FilterDescription library::PlanBloomCascade(const PlanRequest& request) {
  const BloomCascade::Shape shape =
      CascadeShapeUnder(request.fp_rate, request.capacity, request.other_keys);
  FilterDescription description;
  double held = KeysAtFullLoad(request.capacity, 1);
  auto others = static_cast<double>(request.other_keys);
  double rate = shape.first_fp_rate;
  double share = 1;
  int levels = 0;
  for (; held >= 0.5; ++levels, rate = shape.later_fp_rate) {
    description.bits += OptimalBloomShape(WholeSlots(held), rate).slots;
    share *= rate;
    description.fp_rate += levels % 2 == 0 ? share : -share;
    held = std::exchange(others, held) * rate;
  }
  description.parameters = {{"levels", levels}};
  return description;
}

}  // namespace trommel
