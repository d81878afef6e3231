#include "core/library/parts/bloom_shape.h"

#include <cmath>

#include "core/library/parts/checks.h"

namespace trommel::library {

double BloomSlots(double keys, double fp_rate, uint32_t hashes) {
  return -keys * hashes / std::log1p(-std::pow(fp_rate, 1.0 / hashes));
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
