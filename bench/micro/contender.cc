#include "bench/micro/contender.h"

#include <rocksdb/table.h>
#include <trommel/rocksdb.h>

#include <algorithm>
#include <map>
#include <sstream>
#include <stdexcept>
#include <utility>

#include "bench/micro/keys.h"
#include "core/block/cuckoo/cuckoo.h"

namespace trommel::micro {

Contender::Contender(std::string_view family, double bits,
                     std::shared_ptr<const rocksdb::FilterPolicy> policy)
    : policy_(std::move(policy)) {
  std::ostringstream name;
  name << family << ':' << bits;
  name_ = name.str();
}

Contender Contender::Trommel(std::string_view kind, double bits_per_key) {
  PolicyOptions options;
  options.semi_sort = kind == block::cuckoo::kSemiSortedKind.name;
  options.kind = options.semi_sort ? block::cuckoo::kPlainKind.name : kind;
  options.bits_per_key = bits_per_key;
  options.allocation = PolicyOptions::Allocation::kUniform;
  return {"trommel." + std::string(kind), bits_per_key,
          NewFilterPolicy(options)};
}

Contender Contender::Budgeted(double bits_per_key) {
  return {"trommel", bits_per_key, NewFilterPolicy(bits_per_key)};
}

Contender Contender::BuiltInBloom(double bits_per_key) {
  return {"builtin.bloom", bits_per_key,
          std::shared_ptr<const rocksdb::FilterPolicy>(
              rocksdb::NewBloomFilterPolicy(bits_per_key))};
}

Contender Contender::BuiltInRibbon(double bloom_equivalent_bits) {
  return {"builtin.ribbon", bloom_equivalent_bits,
          std::shared_ptr<const rocksdb::FilterPolicy>(
              rocksdb::NewRibbonFilterPolicy(bloom_equivalent_bits,
                                             /*bloom_before_level=*/-1))};
}

BuiltBlock Contender::Build(size_t keys, Stopwatch* clock) const {
  rocksdb::BlockBasedTableOptions table_options;
  // It would round each size up or down to the allocator's.
  table_options.optimize_filters_for_memory = false;
  // As for a compaction into the last level.
  rocksdb::FilterBuildingContext context(table_options);
  context.num_levels = 7;
  context.level_at_creation = 6;
  context.is_bottommost = true;
  context.reason = rocksdb::TableFileCreationReason::kCompaction;
  const std::unique_ptr<rocksdb::FilterBitsBuilder> builder(
      policy_->GetBuilderWithContext(context));
  if (builder == nullptr) throw std::runtime_error(name_ + " built no filter");

  static KeyChunk chunk;
  for (size_t first = 0; first < keys; first += KeyChunk::kKeys) {
    if (clock != nullptr) clock->Stop();
    chunk.SetFrom(first);
    if (clock != nullptr) clock->Start();
    const size_t count = std::min(KeyChunk::kKeys, keys - first);
    for (size_t i = 0; i < count; ++i) builder->AddKey(chunk[i]);
  }
  BuiltBlock block;
  block.bytes = builder->Finish(&block.owner);
  return block;
}

rocksdb::Slice Contender::Block(size_t keys) const {
  static std::map<std::pair<std::string, size_t>, BuiltBlock> blocks;
  BuiltBlock& block = blocks[{name_, keys}];
  if (block.bytes.empty()) block = Build(keys);
  return block.bytes;
}

std::unique_ptr<rocksdb::FilterBitsReader> Contender::Open(
    rocksdb::Slice block) const {
  return std::unique_ptr<rocksdb::FilterBitsReader>(
      policy_->GetFilterBitsReader(block));
}

}  // namespace trommel::micro
