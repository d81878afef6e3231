#include "trommel/scalable_bloom_filter.h"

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

// Stage i may reach the rate P (1 - r) r^i, so that all together stay under P.
struct Stage {
  Stage(const ScalableBloomFilter::Shape& shape, size_t index)
      : capacity(library::KeysAtFullLoad(shape.first_capacity, 1)),
        fp_rate(library::CheckedRate(shape.fp_rate) * (1 - shape.tightening)) {
    library::InRange("growth", shape.growth, 2, 8);
    library::Require(shape.tightening >= 0.5 && shape.tightening <= 0.95,
                     "tightening must be from 0.5 to 0.95");
    for (size_t i = 0; i < index; ++i) {
      capacity *= shape.growth;
      fp_rate *= shape.tightening;
    }
  }

  // With a margin, so that chance seldom fills it before its capacity.
  BloomShape shape() const {
    const double keys =
        library::WholeSlots(capacity + 3 * std::sqrt(capacity) + 4);
    const uint32_t hashes = library::TextbookShape(keys, fp_rate).hashes;
    return {library::WholeSlots(library::BloomSlots(keys, fp_rate, hashes)),
            hashes};
  }

  // A stage closes by its set bits, not by its keys: that makes the promised
  // rate a bound rather than an average.
  uint64_t MostSetBits(BloomShape built) const {
    return static_cast<uint64_t>(built.slots *
                                 std::pow(fp_rate, 1.0 / built.hashes));
  }

  double capacity;
  double fp_rate;
};

}  // namespace

struct ScalableBloomFilter::State {
  void AddStage() {
    const Stage stage(shape, stages.size());
    stages.emplace_back(stage.shape());
    bits_left = stage.MostSetBits(stages.back().shape());
  }

  Shape shape;
  std::vector<library::BloomBits> stages = {};
  // How many more bits the last stage may set.
  uint64_t bits_left = 0;
};

ScalableBloomFilter::ScalableBloomFilter(uint64_t first_capacity,
                                         double fp_rate, double load)
    : ScalableBloomFilter(Shape{
          library::WholeSlots(library::KeysAtFullLoad(first_capacity, load)),
          fp_rate}) {}

ScalableBloomFilter::ScalableBloomFilter(Shape shape)
    : ScalableBloomFilter(State{shape}) {
  state_->AddStage();
}

ScalableBloomFilter::ScalableBloomFilter(State&& state)
    : state_(std::move(state)) {}

void ScalableBloomFilter::Insert(Key key) {
  if (MayContain(key)) return;
  if (state_->bits_left < state_->stages.back().shape().hashes)
    state_->AddStage();
  state_->bits_left -= state_->stages.back().Insert(key);
}

bool ScalableBloomFilter::MayContain(Key key) const {
  // The last stages hold the most keys.
  return std::any_of(
      state_->stages.rbegin(), state_->stages.rend(),
      [key](const library::BloomBits& stage) { return stage.MayContain(key); });
}

FilterDescription ScalableBloomFilter::Describe() const {
  FilterDescription description;
  for (const library::BloomBits& stage : state_->stages) {
    description.bits += stage.shape().slots;
    description.fp_rate += (1 - description.fp_rate) * stage.FpRate();
  }
  description.parameters = {{"stages", state_->stages.size()},
                            {"first_capacity", state_->shape.first_capacity},
                            {"promised_fp_rate", state_->shape.fp_rate},
                            {"growth", state_->shape.growth},
                            {"tightening", state_->shape.tightening}};
  return description;
}

std::string ScalableBloomFilter::Save() const {
  library::FileWriter out(type());
  out.Number(state_->shape.first_capacity);
  out.Real(state_->shape.fp_rate);
  out.Number(state_->shape.growth);
  out.Real(state_->shape.tightening);
  out.Number(state_->stages.size());
  for (const library::BloomBits& stage : state_->stages) stage.Write(out);
  return out.Finish();
}

ScalableBloomFilter ScalableBloomFilter::Load(std::string_view bytes) {
  library::FileReader in(bytes, FilterType::kScalableBloom);
  State state;
  state.shape.first_capacity =
      in.Number("first_capacity", 0, library::kMaxSlots);
  state.shape.fp_rate = in.Real();
  state.shape.growth = in.Number("growth", 2, 8);
  state.shape.tightening = in.Real();
  const uint64_t stage_count = in.Number("stages", 1, 48);
  while (state.stages.size() < stage_count)
    state.stages.push_back(library::BloomBits::Read(in));
  in.Finish();

  const library::BloomBits& last = state.stages.back();
  const Stage stage(state.shape, stage_count - 1);
  // Or a small file could make the next Insert allocate without limit.
  library::Require(
      last.shape().slots >= stage.shape().slots / 2,
      "the filter file is damaged: a stage is too small for its capacity");
  const uint64_t most = stage.MostSetBits(last.shape());
  state.bits_left = most - std::min(most, last.bits().CountSet());
  return ScalableBloomFilter(std::move(state));
}

FilterDescription library::PlanScalableBloom(const PlanRequest& request) {
  const uint64_t keys =
      WholeSlots(KeysAtFullLoad(request.capacity, request.load));
  const BloomShape shape = Stage({keys, request.fp_rate}, 0).shape();
  return DescribeBloom(shape, 1, BloomFpRate(shape, request.capacity));
}

}  // namespace trommel
