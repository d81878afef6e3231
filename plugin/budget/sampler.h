// Counts each column family's lookups, and keeps a sample of their keys.
//
// Lookups are chosen by their key's hash, so each is seen by every filter that
// it meets, or by none. Its last answer tells how it ended: after a "no" the
// key was absent, and after a "maybe" it was most likely found. The whole
// process samples at one rate. Keys stay in memory, and are never logged.
//
// Readers take only the locks of this file, and nothing holds those for longer
// than it takes to copy a sample.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/budget/note.h"

namespace trommel::plugin {

class LookupSample;

// Read by every probe, so it has a cache line to itself.
struct alignas(64) SamplingGate {
  // Returns a function of a hash, which a batch can keep in registers.
  auto Test() const {
    return [salt_now = salt.load(std::memory_order_relaxed),
            mask_now = mask.load(std::memory_order_relaxed)](uint64_t hash) {
      return ((hash ^ salt_now) & mask_now) == 0;
    };
  }
  bool Admits(uint64_t hash) const { return Test()(hash); }

  // One lookup in mask + 1 is sampled.
  std::atomic<uint64_t> mask{0};
  std::atomic<uint64_t> salt{0};
};

[[gnu::visibility("hidden")]] inline SamplingGate sampling_gate;

// Only new files can use what is learnt, so each flush doubles the rate, and
// every thousand samples halve it.
void SampleMoreOften();

// All that a reader keeps of its policy. It is small, because a reader may stay
// in a cache long after its database has gone.
struct ReaderSource {
  // Of the open filters whose tag was unknown when they were opened.
  std::atomic<int64_t> early_bytes{0};
  // The column families that use the policy. Guarded by the lock of the
  // sampler's registry.
  std::set<LookupSample*> samples;
};

// One open filter, as the sampler sees it.
class SampledFilter {
 public:
  SampledFilter(std::shared_ptr<ReaderSource> source, Tag tag,
                std::string_view block);
  ~SampledFilter();
  SampledFilter(const SampledFilter&) = delete;
  SampledFilter& operator=(const SampledFilter&) = delete;

  // Its answer to a lookup that the gate admits.
  void Record(uint64_t hash, std::string_view key, bool may_match,
              double fp_rate) const noexcept;

 private:
  const std::shared_ptr<ReaderSource> source_;
  const Tag tag_;
  uint32_t early_bytes_ = 0;
  // Stays the same when the block is loaded again.
  const uint64_t fingerprint_;
};

// Estimates, since the column family became known.
struct LookupCounts {
  double lookups = 0;
  double absent_lookups = 0;
  double misses = 0;
  double wasted_reads = 0;
  // Exact: the filters and partitions that RocksDB has opened.
  double loads = 0;
};

struct SampledLookup {
  std::string key;
  // 1 if the key was absent, and 0 if it was found. A weak filter says "maybe"
  // to some absent keys, so its "no" counts for more.
  double absent = 0;
};

// One column family's share of the above. Thread-safe.
class LookupSample {
 public:
  explicit LookupSample(Tag tag);
  ~LookupSample();
  LookupSample(const LookupSample&) = delete;
  LookupSample& operator=(const LookupSample&) = delete;

  // Also takes the lookups in this policy's filters that have no known tag, as
  // long as no other column family uses it.
  void Claim(const std::shared_ptr<ReaderSource>& source);
  bool IsOnlyClaimant() const;

  // Keeps the keys of that many recent lookups. With `tagged_only`, no key of
  // another column family can be among them.
  void KeepKeys(size_t count, bool tagged_only);

  Tag tag() const { return tag_; }
  LookupCounts counts() const;
  std::vector<SampledLookup> Lookups() const;

 private:
  friend class SampledFilter;

  // Needs the registry's lock. May return null.
  static LookupSample* Find(Tag tag, const ReaderSource& source);
  // Needs `mutex_`. Returns the slot of the key, or one past all slots.
  size_t Keep(std::string_view key, Tag tag);

  const Tag tag_;
  // Guarded by the registry's lock. The policy in force is the last.
  std::vector<std::weak_ptr<ReaderSource>> sources_;
  std::atomic<uint64_t> loads_{0};

  mutable std::mutex mutex_;
  LookupCounts counts_;
  // A ring.
  std::vector<SampledLookup> lookups_;
  size_t next_ = 0;
  size_t capacity_ = 0;
  bool tagged_only_ = false;
};

}  // namespace trommel::plugin
