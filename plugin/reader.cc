#include "plugin/reader.h"

#include <algorithm>
#include <cstdint>

#include "core/base/hash.h"

namespace trommel::plugin {

// Up to 32 bytes the hash needs so few registers that none has to be saved,
// provided that the code for longer keys is in another function.
[[gnu::flatten]] bool Reader::MayMatch(const rocksdb::Slice& key) {
  if (key.size() > 32) return MayMatchAnyLength(key);
  return block_->MayContain(HashKey({key.data(), key.size()}));
}

[[gnu::noinline, gnu::flatten]] bool Reader::MayMatchAnyLength(
    const rocksdb::Slice& key) const {
  return block_->MayContain(HashKey({key.data(), key.size()}));
}

[[gnu::flatten]] void Reader::MayMatch(int count, rocksdb::Slice** keys,
                                       bool* answers) {
  // Twice what MultiGet asks at once.
  constexpr int kBatchKeys = 64;
  uint64_t hashes[kBatchKeys];
  for (int done = 0; done < count; done += kBatchKeys) {
    const int batch = std::min(kBatchKeys, count - done);
    for (int i = 0; i < batch; ++i) {
      hashes[i] = HashKey({keys[done + i]->data(), keys[done + i]->size()});
    }
    block_->MayContainBatch(hashes, batch, answers + done);
  }
}

}  // namespace trommel::plugin
