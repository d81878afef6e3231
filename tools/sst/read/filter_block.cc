#include "tools/sst/read/filter_block.h"

#include <array>

#include "core/base/hash.h"
#include "core/block/block.h"
#include "plugin/rocksdb_version.h"
#include "tools/sst/read/builtin_formats.h"

namespace trommel::tools::sst {

// On the heap, since the readers borrow `bytes`.
struct FilterBlock::Readers {
  std::string bytes;
  // One of these two has a reader.
  block::Opened ours;
  std::unique_ptr<rocksdb::FilterBitsReader> builtin;
};

FilterBlock::FilterBlock(std::string bytes)
    : readers_(std::make_unique<Readers>()) {
  static const std::unique_ptr<const rocksdb::FilterPolicy> builtin_policy(
      rocksdb::NewBloomFilterPolicy(10));
  readers_->bytes = std::move(bytes);
  if (block::IsTrommelBlock(readers_->bytes)) {
    readers_->ours = block::Open(readers_->bytes);
  } else {
    readers_->builtin.reset(
        builtin_policy->GetFilterBitsReader(readers_->bytes));
  }
}

FilterBlock::FilterBlock(FilterBlock&& other) noexcept = default;
FilterBlock::~FilterBlock() = default;

size_t FilterBlock::size() const { return readers_->bytes.size(); }

BlockDescription FilterBlock::Describe() const {
  if (readers_->builtin != nullptr) return DescribeBuiltin(readers_->bytes);
  block::Description ours = readers_->ours.reader->Describe();
  const block::Kind* const kind = readers_->ours.kind;
  std::string name(ours.expected_fp_rate > 0 ? kAlwaysMaybe : kEmptyFilter);
  if (kind != nullptr) name.assign(kTrommelKindPrefix).append(kind->name);
  return {std::move(name), std::move(ours.parameters), ours.expected_fp_rate};
}

bool FilterBlock::MayContain(std::string_view key) const {
  return readers_->builtin != nullptr
             ? readers_->builtin->MayMatch({key.data(), key.size()})
             : readers_->ours.reader->MayContain(HashKey(key));
}

void FilterBlock::MayContain(const std::string_view* keys, size_t count,
                             bool* answers) const {
  if (readers_->builtin == nullptr) {
    std::array<uint64_t, kMaxBatch> hashes{};
    for (size_t i = 0; i < count; ++i) hashes[i] = HashKey(keys[i]);
    readers_->ours.reader->MayContainBatch(hashes.data(), count, answers);
    return;
  }
  std::array<rocksdb::Slice, kMaxBatch> slices;
  std::array<rocksdb::Slice*, kMaxBatch> pointers{};
  for (size_t i = 0; i < count; ++i) {
    slices[i] = {keys[i].data(), keys[i].size()};
    pointers[i] = &slices[i];
  }
  readers_->builtin->MayMatch(static_cast<int>(count), pointers.data(),
                              answers);
}

}  // namespace trommel::tools::sst
