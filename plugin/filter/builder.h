// The FilterBitsBuilder: collects a filter's hashes and builds its block.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "core/block/hash_list.h"
#include "plugin/filter/sizer.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// Throws nothing. A filter for which memory runs out always says "maybe".
class Builder final : public rocksdb::FilterBitsBuilder {
 public:
  Builder(FilterSizer sizer, const rocksdb::FilterBuildingContext& context);

  void AddKey(const rocksdb::Slice& key) override;
  void AddKeyAndAlt(const rocksdb::Slice& key,
                    const rocksdb::Slice& alt) TROMMEL_OVERRIDE_FROM_9_6;
  size_t EstimateEntriesAdded() override {
    return entries_.load(std::memory_order_relaxed);
  }

  rocksdb::Slice Finish(std::unique_ptr<const char[]>* owner) override;
  rocksdb::Slice Finish(std::unique_ptr<const char[]>* owner,
                        rocksdb::Status* status) override;
  rocksdb::Status MaybePostVerify(const rocksdb::Slice& filter) override;

  size_t ApproximateNumEntries(size_t bytes) override {
    return sizer_.EstimateEntries(bytes);
  }
  size_t CalculateSpace(size_t entries) TROMMEL_OVERRIDE_FROM_10_9 {
    return sizer_.EstimateBytes(entries);
  }
  double EstimatedFpRate(size_t entries,
                         size_t bytes) TROMMEL_OVERRIDE_FROM_10_9 {
    return sizer_.FpRate(entries, bytes);
  }

 private:
  // All that is known of the filter being collected. Partitions share a
  // builder, so Finish replaces this whole: a remembered key that outlived its
  // partition would be taken for a repeat, and be missing from the next.
  struct Pending {
    block::HashList hashes;
    uint64_t checksum = 0;
    std::optional<uint64_t> last_key;
    std::optional<uint64_t> last_alt;
    bool out_of_memory = false;
  };

  void Add(uint64_t hash);
  void ShowKey(const rocksdb::Slice& key) noexcept;
  void GiveUp() noexcept;
  // Fails only by std::bad_alloc.
  rocksdb::Slice Build(block::HashList hashes,
                       std::unique_ptr<const char[]>* owner);

  Pending pending_;
  // Only the thread that adds keys writes this. From RocksDB 10.9, a parallel
  // compression thread reads it meanwhile, and passes it to CalculateSpace.
  std::atomic<size_t> entries_{0};
  // From Finish until MaybePostVerify, if `detect_corruption_`.
  block::HashList hashes_to_verify_;
  uint32_t keys_ = 0;
  FilterSizer sizer_;
  rocksdb::Logger* info_log_;
  bool detect_corruption_;
};

}  // namespace trommel::plugin
