// A bounded sample of the recent lookups in one column family.
//
// Lookups are chosen by their key's hash, so each is seen by every filter that
// it meets, or by none. Its last answer tells how it ended: after a "no" the
// key was missing, and after a "maybe" it was most likely found. The keys stay
// in memory, and are never logged or stored.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <string_view>
#include <vector>

#include "plugin/budget/live_file.h"
#include "plugin/budget/note.h"

namespace trommel::plugin {

struct SampledLookup {
  std::string_view key() const { return {key_bytes, key_size}; }

  bool used = false;
  // Of the last filter that the lookup met.
  Place place = kBottomPlace;
  bool found = false;
  uint8_t key_size = 0;
  char key_bytes[kMostKeyBytes] = {};
};

// Thread-safe.
class LookupSampler {
 public:
  LookupSampler();

  // A lookup is sampled if its hash has none of these bits.
  const std::atomic<uint64_t>& mask() const { return mask_; }

  // One filter's answer to a sampled lookup. Never waits and never allocates.
  void Record(uint64_t hash, std::string_view key, Place place,
              bool may_match) noexcept;

  // Flushes are the sampler's clock, since only new files can use what it
  // learns. Each starts on other keys, at a rate that suits the last interval.
  void OnFlush(size_t live_files);

  std::vector<SampledLookup> Lookups() const;

 private:
  void PublishMask();

  // Read by every probe, so it shares no cache line with what Record writes.
  alignas(64) std::atomic<uint64_t> mask_{0};

  alignas(64) mutable std::mutex mutex_;
  // By hash: a key has one slot, however often it is looked up.
  std::vector<SampledLookup> slots_;
  // One lookup in 2^rarity_ is sampled.
  int rarity_ = 0;
  uint32_t flushes_ = 0;
  // Since the last flush, and since the rate last changed.
  size_t answers_ = 0;
  size_t answers_at_this_rate_ = 0;
};

}  // namespace trommel::plugin
