// One Bloom filter for each hop count: what a node of a network can reach, and
// how far away it is.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "trommel/filter.h"
#include "trommel/sizing.h"

namespace trommel {

class AttenuatedBloomFilter final : public MutableFilter {
 public:
  // Keeps keys that are 0 to `depth` - 1 hops away; `depth` is at most 255.
  // `capacity` and `shape` are each level's, and `fp_rate` is the whole's.
  AttenuatedBloomFilter(uint32_t depth, uint64_t capacity, double fp_rate,
                        double load = 1);
  AttenuatedBloomFilter(uint32_t depth, BloomShape shape);

  // A key of this node's own: 0 hops away.
  void Insert(Key key) override;
  void Insert(Key key, uint32_t hops);

  // Both need a filter of the same depth and shape. MergeNeighbour takes its
  // keys as one hop further away, and UnionWith as they are.
  void MergeNeighbour(const AttenuatedBloomFilter& neighbour);
  void UnionWith(const AttenuatedBloomFilter& other);

  // Never above the true distance. Empty if the key is surely out of reach.
  std::optional<uint32_t> Distance(Key key) const;

  bool MayContain(Key key) const override;
  FilterType type() const override { return FilterType::kAttenuatedBloom; }
  FilterDescription Describe() const override;
  std::string Save() const override;
  static AttenuatedBloomFilter Load(std::string_view bytes);

 private:
  struct State;
  explicit AttenuatedBloomFilter(State&& state);

  internal::Box<State> state_;
};

}  // namespace trommel
