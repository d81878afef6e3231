#include "tools/sst/analyse/measured_rate.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

#include "core/base/bytes.h"
#include "core/base/hash.h"

namespace trommel::tools::sst {
namespace {

// Of 128 pseudo-random bits each, so no database holds one.
class AbsentKeys {
 public:
  explicit AbsentKeys(uint64_t seed) : next_(Mix(seed)) {
    for (size_t i = 0; i < keys_.size(); ++i) {
      keys_[i] = {bytes_[i].data(), bytes_[i].size()};
    }
  }

  uint64_t CountPassing(const FilterBlock& block, uint64_t probes) {
    uint64_t passing = 0;
    std::array<bool, kBatch> answers{};
    while (probes > 0) {
      const size_t count = std::min<uint64_t>(probes, kBatch);
      for (size_t i = 0; i < count; ++i, ++next_) {
        Store(bytes_[i].data(), Rehash(next_, 0));
        Store(bytes_[i].data() + sizeof(uint64_t), Rehash(next_, 1));
      }
      block.MayContain(keys_.data(), count, answers.data());
      passing += std::count(answers.begin(), answers.begin() + count, true);
      probes -= count;
    }
    return passing;
  }

 private:
  static constexpr size_t kBatch = FilterBlock::kMaxBatch;

  uint64_t next_;
  std::array<std::array<char, 2 * sizeof(uint64_t)>, kBatch> bytes_{};
  std::array<std::string_view, kBatch> keys_;
};

}  // namespace

MeasuredRate MeasureRate(const std::vector<FilterBlock>& blocks,
                         uint64_t probes, uint64_t seed) {
  double total_bytes = 0;
  for (const FilterBlock& block : blocks) total_bytes += block.size();

  MeasuredRate measured;
  AbsentKeys keys(seed);
  double bytes_so_far = 0;
  for (const FilterBlock& block : blocks) {
    bytes_so_far += block.size();
    const uint64_t due =
        total_bytes > 0 ? std::llround(probes * (bytes_so_far / total_bytes))
                        : probes;
    measured.false_positives += keys.CountPassing(block, due - measured.probes);
    measured.probes = due;
  }
  measured.rate = static_cast<double>(measured.false_positives) / probes;
  measured.interval = BinomialInterval(measured.false_positives, probes);
  return measured;
}

// Each side's distances add as independent errors do (the method of variance
// estimates recovery), which keeps the parts' skew at low counts.
MeasuredRate WeightedMean(
    const std::vector<std::pair<MeasuredRate, double>>& parts) {
  double total_weight = 0;
  for (const auto& part : parts) total_weight += part.second;

  MeasuredRate mean{0};
  double below = 0;
  double above = 0;
  for (const auto& [part, weight] : parts) {
    const double share = weight / total_weight;
    mean.rate += share * part.rate;
    below = std::hypot(below, share * (part.rate - part.interval.low));
    above = std::hypot(above, share * (part.interval.high - part.rate));
    mean.probes += part.probes;
    mean.used_lookalikes |= part.used_lookalikes;
    mean.false_positives += part.false_positives;
  }
  mean.rate = std::min(1.0, mean.rate);
  mean.interval = {std::max(0.0, mean.rate - below),
                   std::min(1.0, mean.rate + above)};
  return mean;
}

}  // namespace trommel::tools::sst
