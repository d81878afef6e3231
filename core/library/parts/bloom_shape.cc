#include "core/library/parts/bloom_shape.h"

#include <algorithm>
#include <cmath>

#include "core/library/parts/checks.h"

namespace trommel::library {
namespace {

// The rate if the number of set slots is `deviations` standard deviations above
// its mean. That number is of the bins that hold a ball, with a ball for each
// hash of each key.
double UnluckyFpRate(BloomShape shape, double keys, double deviations) {
  const auto slots = static_cast<double>(shape.slots);
  const double balls = keys * shape.hashes;
  const double set = -std::expm1(balls * std::log1p(-1 / slots));
  const double variance = slots * (1 - set) * (set - (1 - set) * balls / slots);
  const double used =
      slots * set + deviations * std::sqrt(std::max(variance, 0.0));
  return std::pow(std::min({used, balls, slots}) / slots, shape.hashes);
}

}  // namespace

double BloomSlots(double keys, double fp_rate, uint32_t hashes) {
  return -keys * hashes / std::log1p(-std::pow(fp_rate, 1.0 / hashes));
}

BloomShape TextbookShape(double keys, double fp_rate) {
  constexpr double kLn2 = 0.693147180559945309;
  const double best_hashes = -std::log2(CheckedRate(fp_rate));
  const auto slots_with = [&](uint32_t hashes) {
    return BloomSlots(keys, fp_rate, hashes);
  };
  auto hashes =
      static_cast<uint32_t>(std::clamp(best_hashes, 1.0, kMaxHashes - 1.0));
  if (slots_with(hashes + 1) < slots_with(hashes)) ++hashes;

  double slots = keys * best_hashes / kLn2;
  if (std::pow(-std::expm1(-keys * hashes / slots), hashes) > fp_rate * 1.01)
    slots = slots_with(hashes);
  return {WholeSlots(slots), hashes};
}

BloomShape WithRoomForChance(BloomShape shape, double keys, double fp_rate) {
  // One filter in 700 is three deviations above the mean, and one in 30,000
  // is four.
  if (UnluckyFpRate(shape, keys, 3) <= 1.5 * fp_rate) return shape;
  while (UnluckyFpRate(shape, keys, 4) > fp_rate) {
    shape.slots += shape.slots / 256 + 1;
  }
  return shape;
}

BloomShape CheckedShape(BloomShape shape) {
  InRange("slots", shape.slots, 1, kMaxSlots);
  InRange("hashes", shape.hashes, 1, kMaxHashes);
  return shape;
}

void RequireSameShape(BloomShape ours, BloomShape theirs) {
  RequireSame("slots", ours.slots, theirs.slots);
  RequireSame("hashes", ours.hashes, theirs.hashes);
}

void WriteShape(FileWriter& out, BloomShape shape) {
  out.Number(shape.slots);
  out.Number(shape.hashes);
}

BloomShape ReadShape(FileReader& in) {
  BloomShape shape;
  shape.slots = in.Number("slots", 1, kMaxSlots);
  shape.hashes = in.Number("hashes", 1, kMaxHashes);
  return shape;
}

double FpRateWithUsed(BloomShape shape, uint64_t used) {
  return std::pow(static_cast<double>(used) / shape.slots, shape.hashes);
}

double KeysWithUsed(BloomShape shape, uint64_t used) {
  const auto slots = static_cast<double>(shape.slots);
  return -slots / shape.hashes * std::log1p(-(used / slots));
}

FilterDescription DescribeBloom(BloomShape shape, uint32_t slot_bits,
                                double fp_rate) {
  FilterDescription description{
      shape.slots * slot_bits,
      fp_rate,
      {{"slots", shape.slots}, {"hashes", shape.hashes}}};
  if (slot_bits > 1)
    description.parameters.emplace_back("counter_bits", slot_bits);
  return description;
}

FilterDescription DescribeUsedBloom(BloomShape shape, uint32_t slot_bits,
                                    uint64_t used) {
  FilterDescription description =
      DescribeBloom(shape, slot_bits, FpRateWithUsed(shape, used));
  description.parameters.emplace_back("used_slots", used);
  if (used < shape.slots) {
    description.parameters.emplace_back("estimated_keys",
                                        std::round(KeysWithUsed(shape, used)));
  }
  return description;
}

}  // namespace trommel::library
