// A hash deals the entries to the shards, so the result is a mean over sampled
// shards. Most reads may come from the rare shard in which two large entries
// meet, so rare hands of those are sampled more often, and weigh less.
#include "tools/sst/analyse/cache_model.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <random>
#include <utility>

#include "tools/sst/analyse/simulated_shard.h"

namespace trommel::tools::sst {
namespace {

struct ShardSample {
  // The group of each large entry in it.
  std::vector<size_t> hand;
  double weight;
};

// `large` has the group of each large entry.
std::vector<ShardSample> SampleShards(std::vector<size_t> large,
                                      uint64_t shards,
                                      std::mt19937_64& random) {
  if (shards == 1) return {{large, 1}};
  // These set only the precision.
  const double samples = large.empty() ? 64 : 256;
  const size_t deals = 256 + 32768 * shards / (shards + large.size());

  std::map<std::vector<size_t>, double> times_dealt;
  std::binomial_distribution<size_t> hand_size(large.size(), 1.0 / shards);
  for (size_t deal = 0; deal < deals; ++deal) {
    std::vector<size_t> hand(hand_size(random));
    for (size_t i = 0; i < hand.size(); ++i) {
      std::swap(large[i], large[i + random() % (large.size() - i)]);
      hand[i] = large[i];
    }
    std::sort(hand.begin(), hand.end());
    ++times_dealt[hand];
  }
  // Each hand is sampled in proportion to the root of its frequency.
  double roots = 0;
  for (const auto& [hand, times] : times_dealt) roots += std::sqrt(times);
  std::vector<ShardSample> sampled;
  double due = 0.5;
  for (const auto& [hand, times] : times_dealt) {
    due += samples * std::sqrt(times) / roots;
    sampled.resize(static_cast<size_t>(due), {hand, std::sqrt(times)});
  }
  return sampled;
}

// Takes each entry from `counts` with that chance.
std::vector<int64_t> TakeShare(std::vector<int64_t>& counts, double chance,
                               std::mt19937_64& random) {
  std::vector<int64_t> taken;
  for (int64_t& count : counts) {
    taken.push_back(std::binomial_distribution<int64_t>(count, chance)(random));
    count -= taken.back();
  }
  return taken;
}

}  // namespace

std::vector<double> MissRates(const std::vector<EntryGroup>& groups,
                              const CacheShape& cache) {
  constexpr uint64_t kSimulatedRequests = 200'000;
  std::seed_seq seed{cache.shards};
  std::mt19937_64 random(seed);
  std::vector<size_t> large;
  std::vector<int64_t> others(groups.size());
  for (size_t i = 0; i < groups.size(); ++i) {
    const int64_t count = std::llround(groups[i].count);
    // With many to a shard, every shard gets about as many.
    if (cache.IsCrowdedBy(groups[i].charge) && count <= 16.0 * cache.shards) {
      large.insert(large.end(), count, i);
    } else {
      others[i] = count;
    }
  }
  const std::vector<ShardSample> samples =
      SampleShards(large, cache.shards, random);

  std::vector<int64_t> undealt;
  uint64_t shards_left = 0;
  std::vector<double> dealt(groups.size());
  std::vector<double> rates(groups.size());
  for (const ShardSample& sample : samples) {
    if (shards_left == 0) {
      shards_left = cache.shards;
      undealt = others;
    }
    std::vector<int64_t> counts =
        TakeShare(undealt, 1.0 / shards_left--, random);
    for (const size_t i : sample.hand) ++counts[i];
    SimulatedShard shard(cache, random);
    std::vector<size_t> added;
    for (size_t i = 0; i < groups.size(); ++i) {
      const EntryGroup& group = groups[i];
      if (group.pinned) {
        shard.Pin(counts[i] * group.charge);
      } else if (counts[i] > 0 && group.requests * group.traffic > 0) {
        added.push_back(i);
        shard.Add(group, counts[i]);
      }
    }
    const std::vector<double> own =
        shard.Run(kSimulatedRequests / samples.size());
    for (size_t part = 0; part < added.size(); ++part) {
      const size_t i = added[part];
      dealt[i] += sample.weight * counts[i];
      rates[i] += sample.weight * counts[i] * own[part];
    }
  }
  for (size_t i = 0; i < groups.size(); ++i) {
    const bool is_too_large =
        !groups[i].pinned && groups[i].charge > cache.shard_capacity;
    rates[i] = dealt[i] > 0 ? rates[i] / dealt[i] : is_too_large ? 1 : 0;
  }
  return rates;
}

}  // namespace trommel::tools::sst
