// The classic Bloom filter. With one hash it is bit-string hashing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "trommel/filter.h"
#include "trommel/sizing.h"

namespace trommel {
namespace library {
class BloomBits;
}  // namespace library

class BloomFilter : public MutableFilter {
 public:
  BloomFilter(uint64_t capacity, double fp_rate, double load = 1);
  explicit BloomFilter(BloomShape shape);

  void Insert(Key key) override;
  void InsertBatch(const Key* keys, size_t count) override;

  // Both need a filter of the same shape. An intersection holds every key that
  // both held, at a higher rate than a filter built from those keys alone.
  void UnionWith(const BloomFilter& other);
  void IntersectWith(const BloomFilter& other);

  // Halves the size, rounding up, and keeps every key.
  void Fold();

  // Distinct keys, judged by the set bits. Infinite once all are set.
  double EstimateCount() const;
  BloomShape shape() const;

  void MayContainBatch(const Key* keys, size_t count,
                       bool* answers) const override;
  bool MayContain(Key key) const override;
  FilterType type() const override { return FilterType::kBloom; }
  FilterDescription Describe() const override;
  std::string Save() const override;
  static BloomFilter Load(std::string_view bytes);

 private:
  friend class CompressedBloomFilter;
  explicit BloomFilter(library::BloomBits&& bits);

  internal::Box<library::BloomBits> bits_;
};

}  // namespace trommel
