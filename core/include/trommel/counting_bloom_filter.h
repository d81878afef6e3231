// A Bloom filter with erase. Its 4-bit counters stick once they reach 15.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "trommel/filter.h"
#include "trommel/sizing.h"

namespace trommel {

class CountingBloomFilter final : public MutableFilter {
 public:
  CountingBloomFilter(uint64_t capacity, double fp_rate, double load = 1);
  explicit CountingBloomFilter(BloomShape shape);

  void Insert(Key key) override;

  // Removes one copy; false if the key is surely absent. Erasing a key that was
  // never inserted may remove others.
  bool Erase(Key key);

  // Adds every copy in a filter of the same shape.
  void UnionWith(const CountingBloomFilter& other);

  bool MayContain(Key key) const override;
  FilterType type() const override { return FilterType::kCountingBloom; }
  FilterDescription Describe() const override;
  std::string Save() const override;
  static CountingBloomFilter Load(std::string_view bytes);

 private:
  struct State;
  explicit CountingBloomFilter(State&& state);

  internal::Box<State> state_;
};

}  // namespace trommel
