#include "plugin/filter/reader.h"

#include <utility>

#include "plugin/filter/hash_slice.h"

namespace trommel::plugin {
namespace {

const std::atomic<uint64_t> kUnsampled{~uint64_t{0}};

}  // namespace

BitsReader::BitsReader(std::unique_ptr<block::Reader> block, SamplerLink link)
    : block_(std::move(block)),
      sample_mask_(link.sampler != nullptr ? &link.sampler->mask()
                                           : &kUnsampled),
      link_(std::move(link)) {}

[[gnu::noinline, gnu::cold]] bool BitsReader::ProbeAndRecord(
    const rocksdb::Slice& key, uint64_t hash) const {
  const bool answer = block_->MayContain(hash);
  if (link_.sampler != nullptr) {
    link_.sampler->Record(hash, {key.data(), key.size()}, link_.place, answer);
  }
  return answer;
}

// Deciding before the probe leaves that a tail call.
inline bool BitsReader::Probe(const rocksdb::Slice& key, uint64_t hash) const {
  if ((hash & sample_mask_->load(std::memory_order_relaxed)) == 0) {
    return ProbeAndRecord(key, hash);
  }
  return block_->MayContain(hash);
}

[[gnu::flatten]] bool BitsReader::MayMatch(const rocksdb::Slice& key) {
  if (key.size() > kShortKeyBytes) return MayMatchAnyLength(key);
  return Probe(key, HashSlice(key));
}

[[gnu::noinline, gnu::flatten]] bool BitsReader::MayMatchAnyLength(
    const rocksdb::Slice& key) const {
  return Probe(key, HashSlice(key));
}

[[gnu::flatten]] void BitsReader::MayMatch(int count, rocksdb::Slice** keys,
                                           bool* answers) {
  const uint64_t mask = sample_mask_->load(std::memory_order_relaxed);
  block_->MayContainEach(
      count,
      [this, keys, mask](size_t i) {
        const uint64_t hash = HashUsuallyShort(*keys[i]);
        if ((hash & mask) == 0) ProbeAndRecord(*keys[i], hash);
        return hash;
      },
      answers);
}

}  // namespace trommel::plugin
