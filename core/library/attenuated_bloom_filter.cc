#include "trommel/attenuated_bloom_filter.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/library/parts/bloom_bits.h"
#include "core/library/parts/bloom_shape.h"
#include "core/library/parts/checks.h"
#include "core/library/parts/envelope.h"
#include "core/library/plan.h"

namespace trommel {
namespace {

constexpr uint32_t kMaxDepth = 255;

BloomShape HopShape(uint32_t depth, uint64_t capacity, double fp_rate,
                    double load) {
  library::InRange("depth", depth, 1, kMaxDepth);
  return OptimalBloomShape(capacity, library::CheckedRate(fp_rate) / depth,
                           load);
}

}  // namespace

struct AttenuatedBloomFilter::State {
  // Takes the other's keys as `hops` further away. Deepest first, since the
  // other may be this one.
  void Merge(const State& other, size_t hops) {
    library::RequireSame("depth", levels.size(), other.levels.size());
    levels.front().RequireSameLayout(other.levels.front());
    for (size_t i = levels.size(); i-- > hops;)
      levels[i].UnionWith(other.levels[i - hops]);
  }

  // Levels that share keys share false positives. So each level adds only the
  // keys that it accepts and the most similar of the levels just before does
  // not. That is exact for copies of a level, and otherwise a close upper
  // bound.
  double FpRate() const {
    constexpr size_t kLevelsCompared = 8;
    double rate = 0;
    for (size_t i = 0; i < levels.size(); ++i) {
      uint64_t shared_bits = 0;
      for (size_t j = i - std::min(i, kLevelsCompared); j < i; ++j) {
        shared_bits = std::max(
            shared_bits, levels[i].bits().CountSetInBoth(levels[j].bits()));
      }
      const double own = levels[i].FpRate();
      const double shared =
          library::FpRateWithUsed(levels[i].shape(), shared_bits);
      rate += std::min(own - shared, own * (1 - rate));
    }
    return rate;
  }

  // Level i has the keys that are i hops away. All have one layout.
  std::vector<library::BloomBits> levels;
};

AttenuatedBloomFilter::AttenuatedBloomFilter(uint32_t depth, uint64_t capacity,
                                             double fp_rate, double load)
    : AttenuatedBloomFilter(depth, HopShape(depth, capacity, fp_rate, load)) {}

AttenuatedBloomFilter::AttenuatedBloomFilter(uint32_t depth, BloomShape shape)
    : AttenuatedBloomFilter(State{}) {
  library::InRange("depth", depth, 1, kMaxDepth);
  while (state_->levels.size() < depth) state_->levels.emplace_back(shape);
}

AttenuatedBloomFilter::AttenuatedBloomFilter(State&& state)
    : state_(std::move(state)) {}

void AttenuatedBloomFilter::Insert(Key key) { Insert(key, 0); }

void AttenuatedBloomFilter::Insert(Key key, uint32_t hops) {
  library::InRange("hops", hops, 0, state_->levels.size() - 1);
  state_->levels[hops].Insert(key);
}

void AttenuatedBloomFilter::MergeNeighbour(
    const AttenuatedBloomFilter& neighbour) {
  state_->Merge(*neighbour.state_, 1);
}

void AttenuatedBloomFilter::UnionWith(const AttenuatedBloomFilter& other) {
  state_->Merge(*other.state_, 0);
}

std::optional<uint32_t> AttenuatedBloomFilter::Distance(Key key) const {
  for (uint32_t hops = 0; hops < state_->levels.size(); ++hops) {
    if (state_->levels[hops].MayContain(key)) return hops;
  }
  return std::nullopt;
}

bool AttenuatedBloomFilter::MayContain(Key key) const {
  return Distance(key).has_value();
}

FilterDescription AttenuatedBloomFilter::Describe() const {
  FilterDescription description =
      library::DescribeBloom(state_->levels.front().shape(), 1, 0);
  description.bits *= state_->levels.size();
  description.fp_rate = state_->FpRate();
  description.parameters.emplace_back("depth", state_->levels.size());
  return description;
}

std::string AttenuatedBloomFilter::Save() const {
  library::FileWriter out(type());
  out.Number(state_->levels.size());
  state_->levels.front().layout().Write(out);
  for (const library::BloomBits& level : state_->levels)
    level.bits().Write(out);
  return out.Finish();
}

AttenuatedBloomFilter AttenuatedBloomFilter::Load(std::string_view bytes) {
  library::FileReader in(bytes, FilterType::kAttenuatedBloom);
  const uint64_t depth = in.Number("depth", 1, kMaxDepth);
  const auto layout = library::BloomLayout::Read(in);
  State state;
  while (state.levels.size() < depth) {
    state.levels.emplace_back(layout,
                              library::BitArray::Read(in, layout.bits()));
  }
  in.Finish();
  return AttenuatedBloomFilter(std::move(state));
}

FilterDescription library::PlanAttenuatedBloom(const PlanRequest& request) {
  const BloomShape shape =
      HopShape(request.depth, request.capacity, request.fp_rate, request.load);
  const double level_rate = BloomFpRate(shape, request.capacity);
  FilterDescription description = DescribeBloom(
      shape, 1, -std::expm1(request.depth * std::log1p(-level_rate)));
  description.bits *= request.depth;
  description.parameters.emplace_back("depth", request.depth);
  return description;
}

}  // namespace trommel
