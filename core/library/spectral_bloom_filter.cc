#include "trommel/spectral_bloom_filter.h"

#include <utility>

#include "core/library/parts/bloom_counters.h"
#include "core/library/parts/checks.h"
#include "core/library/parts/envelope.h"
#include "core/library/plan.h"

namespace trommel {
namespace {

constexpr uint32_t kSpectralMaxWidth = 64;

}  // namespace

struct SpectralBloomFilter::State {
  bool minimal_increase;
  library::BloomCounters counters;
};

SpectralBloomFilter::SpectralBloomFilter(Method method, uint64_t capacity,
                                         double fp_rate, double load)
    : SpectralBloomFilter(method, OptimalBloomShape(capacity, fp_rate, load)) {}

SpectralBloomFilter::SpectralBloomFilter(Method method, BloomShape shape)
    : SpectralBloomFilter(State{method == Method::kMinimalIncrease,
                                {shape, kSpectralMaxWidth}}) {}

SpectralBloomFilter::SpectralBloomFilter(State&& state)
    : state_(std::move(state)) {}

void SpectralBloomFilter::Insert(Key key) { Insert(key, 1); }

void SpectralBloomFilter::Insert(Key key, uint64_t copies) {
  if (state_->minimal_increase) {
    state_->counters.AddToLowest(key, copies);
  } else {
    state_->counters.AddToAll(key, copies);
  }
}

bool SpectralBloomFilter::Erase(Key key, uint64_t copies) {
  library::Require(!state_->minimal_increase,
                   "cannot erase from a spectral filter that counts by minimal "
                   "increase: use minimum selection");
  return state_->counters.Subtract(key, copies);
}

uint64_t SpectralBloomFilter::Count(Key key) const {
  return state_->counters.Count(key);
}

void SpectralBloomFilter::UnionWith(const SpectralBloomFilter& other) {
  library::Require(
      state_->minimal_increase == other.state_->minimal_increase,
      "cannot combine spectral filters that count by different methods");
  state_->counters.UnionWith(other.state_->counters);
}

bool SpectralBloomFilter::MayContain(Key key) const { return Count(key) > 0; }

FilterDescription SpectralBloomFilter::Describe() const {
  FilterDescription description = state_->counters.Describe();
  description.parameters.emplace_back("minimal_increase",
                                      state_->minimal_increase);
  return description;
}

std::string SpectralBloomFilter::Save() const {
  library::FileWriter out(type());
  out.Number(state_->minimal_increase ? 1 : 0);
  state_->counters.Write(out);
  return out.Finish();
}

SpectralBloomFilter SpectralBloomFilter::Load(std::string_view bytes) {
  library::FileReader in(bytes, FilterType::kSpectralBloom);
  State state{in.Number("method", 0, 1) == 1,
              library::BloomCounters::Read(in, kSpectralMaxWidth)};
  in.Finish();
  return SpectralBloomFilter(std::move(state));
}

// Until a counter passes 15, the two have the same size.
FilterDescription library::PlanSpectralBloom(const PlanRequest& request) {
  return PlanCountingBloom(request);
}

}  // namespace trommel
