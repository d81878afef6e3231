// A Bloom filter that is large and sparse in memory so as to be small when
// saved: Save sends it through zstd.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "trommel/bloom_filter.h"
#include "trommel/filter.h"
#include "trommel/sizing.h"

namespace trommel {

class CompressedBloomFilter final : public BloomFilter {
 public:
  // The shape that saves to the fewest bytes, among those with at most 16 times
  // the memory of the best plain filter.
  static BloomShape ShapeFor(uint64_t capacity, double fp_rate,
                             double load = 1);

  CompressedBloomFilter(uint64_t capacity, double fp_rate, double load = 1);
  explicit CompressedBloomFilter(BloomShape shape);

  FilterType type() const override { return FilterType::kCompressedBloom; }
  std::string Save() const override;
  static CompressedBloomFilter Load(std::string_view bytes);

 private:
  explicit CompressedBloomFilter(library::BloomBits&& bits);
};

}  // namespace trommel
