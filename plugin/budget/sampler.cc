#include "plugin/budget/sampler.h"

#include <algorithm>
#include <array>
#include <map>
#include <new>
#include <shared_mutex>
#include <utility>

#include "core/base/hash.h"

namespace trommel::plugin {
namespace {

// A count of this many has a standard error of 3%.
constexpr uint64_t kSamplesPerRate = 1024;
// RocksDB samples its own file reads at this rate. A sampled probe takes about
// ten times as long as another, so this adds 1%.
constexpr uint64_t kRarestMask = 1023;
// Bounds a sample's memory. Longer keys are counted, but not kept.
constexpr size_t kLongestKeptKey = 256;
// A filter that lets more through says next to nothing about a key.
constexpr double kWeakestUsefulRate = 0.95;

struct SampleRegistry {
  std::shared_mutex mutex;
  std::multimap<Tag, LookupSample*> by_tag;
  std::atomic<uint64_t> samples{0};
};

// Never destroyed, as a reader may outlive static objects.
SampleRegistry& Samples() {
  static auto* const registry = new SampleRegistry;
  return *registry;
}

// A new salt chooses other keys, so no hot key is always in or always out.
void SetRate(uint64_t mask) {
  sampling_gate.mask.store(mask, std::memory_order_relaxed);
  sampling_gate.salt.store(Mix(sampling_gate.salt + 1),
                           std::memory_order_relaxed);
}

void CountSample() {
  if (++Samples().samples % kSamplesPerRate != 0) return;
  SetRate(std::min(2 * sampling_gate.mask + 1, kRarestMask));
}

// A lookup that this thread has sampled, and which may go on to further files.
struct LookupInFlight {
  // Of its key, its column family and the salt.
  uint64_t id;
  // To meet this filter again, it must be a new lookup of the same key.
  uint64_t first_filter;
  size_t slot;
  double absent;
};

// MultiGet takes this many keys through the files together.
constexpr size_t kMostInFlight = 32;
thread_local std::array<LookupInFlight, kMostInFlight> in_flight;
thread_local size_t next_in_flight;

}  // namespace

void SampleMoreOften() { SetRate(sampling_gate.mask / 2); }

SampledFilter::SampledFilter(std::shared_ptr<ReaderSource> source, Tag tag,
                             std::string_view block)
    : source_(std::move(source)),
      tag_(tag),
      fingerprint_(HashKey(block.substr(block.size() / 2, 16)) + block.size()) {
  const std::shared_lock lock(Samples().mutex);
  LookupSample* const sample = LookupSample::Find(tag_, *source_);
  if (sample != nullptr) ++sample->loads_;
  if (sample == nullptr || sample->tag_ != tag_) {
    early_bytes_ = static_cast<uint32_t>(block.size());
    source_->early_bytes += early_bytes_;
  }
}

SampledFilter::~SampledFilter() { source_->early_bytes -= early_bytes_; }

void SampledFilter::Record(uint64_t hash, std::string_view key, bool may_match,
                           double fp_rate) const noexcept {
  const auto weight = static_cast<double>(sampling_gate.mask + 1);
  const std::shared_lock registry_lock(Samples().mutex);
  LookupSample* const sample = LookupSample::Find(tag_, *source_);
  if (sample == nullptr) return CountSample();
  const std::lock_guard lock(sample->mutex_);
  LookupCounts& counts = sample->counts_;

  // The chance that this file lacks the key, without bias. A useless filter
  // leaves the share of absent keys as it was.
  const double absent =
      fp_rate > kWeakestUsefulRate
          ? std::min(1.0, (counts.absent_lookups + 1) / (counts.lookups + 1))
          : (may_match ? 0 : 1 / (1 - fp_rate));
  counts.misses += weight * absent;
  counts.wasted_reads += weight * absent * fp_rate;

  const uint64_t id = Mix(hash + sample->tag_) ^ sampling_gate.salt;
  auto* lookup = std::find_if(in_flight.begin(), in_flight.end(),
                              [&](const auto& each) { return each.id == id; });
  if (lookup == in_flight.end()) {
    lookup = &in_flight[next_in_flight++ % kMostInFlight];
    *lookup = {id, fingerprint_, sample->Keep(key, tag_), 0};
  }
  if (lookup->first_filter == fingerprint_) {
    lookup->absent = 0;
    counts.lookups += weight;
    CountSample();
  }
  counts.absent_lookups += weight * (absent - lookup->absent);
  lookup->absent = absent;
  if (lookup->slot < sample->lookups_.size()) {
    sample->lookups_[lookup->slot].absent = absent;
  }
}

LookupSample::LookupSample(Tag tag) : tag_(tag) {
  const std::lock_guard lock(Samples().mutex);
  Samples().by_tag.emplace(tag, this);
}

LookupSample::~LookupSample() {
  const std::lock_guard lock(Samples().mutex);
  auto entry = Samples().by_tag.lower_bound(tag_);
  while (entry->second != this) ++entry;
  Samples().by_tag.erase(entry);
  for (const auto& weak : sources_) {
    if (const auto source = weak.lock()) source->samples.erase(this);
  }
}

LookupSample* LookupSample::Find(Tag tag, const ReaderSource& source) {
  const auto tagged = Samples().by_tag.find(tag);
  if (tagged != Samples().by_tag.end()) return tagged->second;
  return source.samples.size() == 1 ? *source.samples.begin() : nullptr;
}

void LookupSample::Claim(const std::shared_ptr<ReaderSource>& source) {
  const std::lock_guard lock(Samples().mutex);
  const auto is_stale = [&](const auto& weak) {
    return weak.expired() || weak.lock() == source;
  };
  sources_.erase(std::remove_if(sources_.begin(), sources_.end(), is_stale),
                 sources_.end());
  sources_.push_back(source);
  source->samples.insert(this);
}

bool LookupSample::IsOnlyClaimant() const {
  const std::shared_lock lock(Samples().mutex);
  const auto source = sources_.empty() ? nullptr : sources_.back().lock();
  return source != nullptr && source->samples.size() == 1;
}

void LookupSample::KeepKeys(size_t count, bool tagged_only) {
  const std::lock_guard lock(mutex_);
  capacity_ = count;
  tagged_only_ = tagged_only;
  if (lookups_.size() > count) lookups_.resize(count);
}

size_t LookupSample::Keep(std::string_view key, Tag tag) {
  if (capacity_ == 0 || key.size() > kLongestKeptKey ||
      (tagged_only_ && tag != tag_)) {
    return SIZE_MAX;
  }
  try {
    if (lookups_.size() < capacity_) {
      lookups_.push_back({std::string(key)});
      return lookups_.size() - 1;
    }
    next_ = (next_ + 1) % capacity_;
    lookups_[next_].key = key;
    return next_;
  } catch (const std::bad_alloc&) {
    return SIZE_MAX;
  }
}

LookupCounts LookupSample::counts() const {
  const std::lock_guard lock(mutex_);
  LookupCounts counts = counts_;
  counts.loads = static_cast<double>(loads_);
  return counts;
}

// In small steps, so that no reader waits for all of it.
std::vector<SampledLookup> LookupSample::Lookups() const {
  constexpr size_t kStep = 256;
  std::vector<SampledLookup> copy;
  for (;;) {
    const std::lock_guard lock(mutex_);
    const size_t end = std::min(copy.size() + kStep, lookups_.size());
    if (end <= copy.size()) return copy;
    while (copy.size() < end) copy.push_back(lookups_[copy.size()]);
  }
}

}  // namespace trommel::plugin
