// The FilterBitsReader: hashes keys and probes a block.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>

#include "core/block/reader.h"
#include "plugin/budget/budget.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

class BitsReader final : public rocksdb::FilterBitsReader {
 public:
  BitsReader(std::unique_ptr<block::Reader> block, SamplerLink link);

  bool MayMatch(const rocksdb::Slice& key) override;
  void MayMatch(int count, rocksdb::Slice** keys, bool* answers) override;

 private:
  bool MayMatchAnyLength(const rocksdb::Slice& key) const;
  bool Probe(const rocksdb::Slice& key, uint64_t hash) const;
  bool ProbeAndRecord(const rocksdb::Slice& key, uint64_t hash) const;

  std::unique_ptr<block::Reader> block_;
  // The sampler's, or one that samples next to nothing.
  const std::atomic<uint64_t>* sample_mask_;
  SamplerLink link_;
};

}  // namespace trommel::plugin
