#include "trommel/counting_bloom_filter.h"

#include <utility>

#include "core/library/parts/bloom_counters.h"
#include "core/library/parts/bloom_shape.h"
#include "core/library/parts/envelope.h"
#include "core/library/plan.h"

namespace trommel {
namespace {

constexpr uint32_t kCountingWidth = 4;

}  // namespace

struct CountingBloomFilter::State {
  library::BloomCounters counters;
};

CountingBloomFilter::CountingBloomFilter(uint64_t capacity, double fp_rate,
                                         double load)
    : CountingBloomFilter(OptimalBloomShape(capacity, fp_rate, load)) {}

CountingBloomFilter::CountingBloomFilter(BloomShape shape)
    : CountingBloomFilter(State{{shape, kCountingWidth}}) {}

CountingBloomFilter::CountingBloomFilter(State&& state)
    : state_(std::move(state)) {}

void CountingBloomFilter::Insert(Key key) { state_->counters.AddToAll(key, 1); }

bool CountingBloomFilter::Erase(Key key) {
  return state_->counters.Subtract(key, 1);
}

void CountingBloomFilter::UnionWith(const CountingBloomFilter& other) {
  state_->counters.UnionWith(other.state_->counters);
}

bool CountingBloomFilter::MayContain(Key key) const {
  return state_->counters.Count(key) > 0;
}

FilterDescription CountingBloomFilter::Describe() const {
  return state_->counters.Describe();
}

std::string CountingBloomFilter::Save() const {
  library::FileWriter out(type());
  state_->counters.Write(out);
  return out.Finish();
}

CountingBloomFilter CountingBloomFilter::Load(std::string_view bytes) {
  library::FileReader in(bytes, FilterType::kCountingBloom);
  State state{library::BloomCounters::Read(in, kCountingWidth)};
  in.Finish();
  return CountingBloomFilter(std::move(state));
}

FilterDescription library::PlanCountingBloom(const PlanRequest& request) {
  const BloomShape shape =
      OptimalBloomShape(request.capacity, request.fp_rate, request.load);
  return DescribeBloom(shape, kCountingWidth,
                       BloomFpRate(shape, request.capacity));
}

}  // namespace trommel
