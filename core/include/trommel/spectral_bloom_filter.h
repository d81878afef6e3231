// A Bloom filter that estimates how often each key came. Its counters start at
// 4 bits and all widen as the largest needs, up to 64.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "trommel/filter.h"
#include "trommel/sizing.h"

namespace trommel {

class SpectralBloomFilter final : public MutableFilter {
 public:
  enum class Method : uint8_t {
    // Raises all of a key's counters.
    kMinimumSelection = 0,
    // Raises only the lowest: fewer errors, but no Erase.
    kMinimalIncrease = 1,
  };

  // `fp_rate` also bounds the share of estimates that are too high.
  SpectralBloomFilter(Method method, uint64_t capacity, double fp_rate,
                      double load = 1);
  SpectralBloomFilter(Method method, BloomShape shape);

  void Insert(Key key) override;
  void Insert(Key key, uint64_t copies);

  // False, and no change, if there are surely fewer copies. Erasing copies that
  // were never inserted may lower other keys' counts.
  bool Erase(Key key, uint64_t copies = 1);

  // Never below the true count.
  uint64_t Count(Key key) const;

  // Adds every copy in a filter of the same shape and method.
  void UnionWith(const SpectralBloomFilter& other);

  bool MayContain(Key key) const override;
  FilterType type() const override { return FilterType::kSpectralBloom; }
  FilterDescription Describe() const override;
  std::string Save() const override;
  static SpectralBloomFilter Load(std::string_view bytes);

 private:
  struct State;
  explicit SpectralBloomFilter(State&& state);

  internal::Box<State> state_;
};

}  // namespace trommel
