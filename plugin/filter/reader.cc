#include "plugin/filter/reader.h"

#include <algorithm>
#include <cstdint>

#include "plugin/filter/hash_slice.h"

namespace trommel::plugin {

[[gnu::flatten]] bool Reader::MayMatch(const rocksdb::Slice& key) {
  if (key.size() > kShortKeyBytes) return MayMatchAnyLength(key);
  return block_->MayContain(HashSlice(key));
}

[[gnu::noinline, gnu::flatten]] bool Reader::MayMatchAnyLength(
    const rocksdb::Slice& key) const {
  return block_->MayContain(HashSlice(key));
}

[[gnu::flatten]] void Reader::MayMatch(int count, rocksdb::Slice** keys,
                                       bool* answers) {
  // Twice what MultiGet asks at once.
  constexpr int kBatchKeys = 64;
  uint64_t hashes[kBatchKeys];
  for (int done = 0; done < count; done += kBatchKeys) {
    const int batch = std::min(kBatchKeys, count - done);
    for (int i = 0; i < batch; ++i) {
      hashes[i] = HashSlice(*keys[done + i]);
    }
    block_->MayContainBatch(hashes, batch, answers + done);
  }
}

}  // namespace trommel::plugin
