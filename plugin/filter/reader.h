// The FilterBitsReaders: they hash keys, probe a block, and show the sampler
// the few lookups that it asks for.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <string_view>

#include "core/block/block.h"
#include "plugin/budget/sampler.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// For one of Trommel's blocks.
class BitsReader final : public rocksdb::FilterBitsReader {
 public:
  BitsReader(block::Opened opened, std::shared_ptr<ReaderSource> source,
             std::string_view block);

  bool MayMatch(const rocksdb::Slice& key) override;
  void MayMatch(int count, rocksdb::Slice** keys, bool* answers) override;

 private:
  bool MayMatchAnyLength(const rocksdb::Slice& key) const;
  bool Probe(const rocksdb::Slice& key, uint64_t hash) const;
  bool ProbeAndRecord(const rocksdb::Slice& key, uint64_t hash) const;

  const std::unique_ptr<block::Reader> block_;
  const SampledFilter sampled_;
  // Negative until a lookup is sampled, since opening must take constant time.
  mutable std::atomic<float> fp_rate_{-1};
};

// For any other block, so that lookups are seen in files from before Trommel.
class BuiltInReader final : public rocksdb::FilterBitsReader {
 public:
  BuiltInReader(std::unique_ptr<rocksdb::FilterBitsReader> reader,
                std::shared_ptr<ReaderSource> source, std::string_view block);

  bool MayMatch(const rocksdb::Slice& key) override;
  void MayMatch(int count, rocksdb::Slice** keys, bool* answers) override;

 private:
  void RecordIfSampled(const rocksdb::Slice& key, bool answer) const;

  const std::unique_ptr<rocksdb::FilterBitsReader> reader_;
  const SampledFilter sampled_;
};

}  // namespace trommel::plugin
