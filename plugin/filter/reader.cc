#include "plugin/filter/reader.h"

#include <new>
#include <utility>

#include "plugin/filter/hash_slice.h"

namespace trommel::plugin {

BitsReader::BitsReader(block::Opened opened,
                       std::shared_ptr<ReaderSource> source,
                       std::string_view block)
    : block_(std::move(opened.reader)),
      sampled_(std::move(source), ReadNote(opened.note), block) {}

[[gnu::noinline, gnu::cold]] bool BitsReader::ProbeAndRecord(
    const rocksdb::Slice& key, uint64_t hash) const {
  const bool answer = block_->MayContain(hash);
  try {
    if (fp_rate_ < 0) {
      fp_rate_ = static_cast<float>(block_->Describe().expected_fp_rate);
    }
  } catch (const std::bad_alloc&) {
    return answer;
  }
  sampled_.Record(hash, {key.data(), key.size()}, answer, fp_rate_);
  return answer;
}

// Deciding before the probe leaves that a tail call.
inline bool BitsReader::Probe(const rocksdb::Slice& key, uint64_t hash) const {
  if (sampling_gate.Admits(hash)) {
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
  block_->MayContainEach(
      count,
      [this, keys, admits = sampling_gate.Test()](size_t i) {
        const uint64_t hash = HashUsuallyShort(*keys[i]);
        if (admits(hash)) ProbeAndRecord(*keys[i], hash);
        return hash;
      },
      answers);
}

BuiltInReader::BuiltInReader(std::unique_ptr<rocksdb::FilterBitsReader> reader,
                             std::shared_ptr<ReaderSource> source,
                             std::string_view block)
    : reader_(std::move(reader)), sampled_(std::move(source), kNoTag, block) {}

bool BuiltInReader::MayMatch(const rocksdb::Slice& key) {
  const bool answer = reader_->MayMatch(key);
  RecordIfSampled(key, answer);
  return answer;
}

void BuiltInReader::MayMatch(int count, rocksdb::Slice** keys, bool* answers) {
  reader_->MayMatch(count, keys, answers);
  for (int i = 0; i < count; ++i) RecordIfSampled(*keys[i], answers[i]);
}

// Such a block does not say how many keys it has, so its rate is measured, with
// keys that nobody has. One measure is rough, but the sampler adds many up.
void BuiltInReader::RecordIfSampled(const rocksdb::Slice& key,
                                    bool answer) const {
  const uint64_t hash = HashUsuallyShort(key);
  if (!sampling_gate.Admits(hash)) return;
  constexpr int kDecoys = 16;
  int passed = 0;
  for (uint64_t i = 0; i < kDecoys; ++i) {
    const uint64_t decoy[] = {Mix(hash + i), sampling_gate.salt};
    passed += reader_->MayMatch(
        {reinterpret_cast<const char*>(decoy), sizeof(decoy)});
  }
  sampled_.Record(hash, {key.data(), key.size()}, answer,
                  1.0 * passed / kDecoys);
}

}  // namespace trommel::plugin
