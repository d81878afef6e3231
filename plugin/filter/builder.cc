#include "plugin/filter/builder.h"

#include <rocksdb/table.h>

#include <algorithm>
#include <new>
#include <numeric>
#include <utility>

#include "core/block/block.h"
#include "plugin/filter/hash_slice.h"
#include "plugin/info_log.h"

namespace trommel::plugin {
namespace {

uint64_t Checksum(const block::HashList& hashes) {
  uint64_t sum = 0;
  hashes.ForEachPage([&](const uint64_t* page, size_t count) {
    sum = std::accumulate(page, page + count, sum);
  });
  return sum;
}

bool ContainsAll(const block::Reader& reader, const block::HashList& hashes) {
  bool all = true;
  hashes.ForEachPage([&](const uint64_t* page, size_t count) {
    bool answers[block::HashList::kPageHashes];
    reader.MayContainBatch(page, count, answers);
    all &= std::find(answers, answers + count, false) == answers + count;
  });
  return all;
}

rocksdb::Slice AlwaysMaybe() {
  return {block::AlwaysMaybe().data(), block::AlwaysMaybe().size()};
}

rocksdb::Status Corruption(const char* what) {
  try {
    return rocksdb::Status::Corruption(what);
  } catch (const std::bad_alloc&) {
    return rocksdb::Status::Corruption();
  }
}

}  // namespace

Builder::Builder(FilterSizer sizer,
                 const rocksdb::FilterBuildingContext& context)
    : sizer_(std::move(sizer)),
      info_log_(context.info_log),
      detect_corruption_(
          context.table_options.detect_filter_construct_corruption) {}

[[gnu::noinline]] void Builder::GiveUp() noexcept {
  pending_.out_of_memory = true;
  pending_.hashes = {};
}

inline void Builder::Add(uint64_t hash) {
  // With one writer, this needs no locked instruction.
  entries_.store(entries_.load(std::memory_order_relaxed) + 1,
                 std::memory_order_relaxed);
  pending_.checksum += hash;
  if (pending_.out_of_memory) return;
  try {
    pending_.hashes.Add(hash);
  } catch (const std::bad_alloc&) {
    GiveUp();
  }
}

[[gnu::noinline]] void Builder::ShowKey(const rocksdb::Slice& key) noexcept {
  try {
    sizer_.ShowKey({key.data(), key.size()});
  } catch (const std::bad_alloc&) {
    GiveUp();
  }
}

[[gnu::flatten]] void Builder::AddKey(const rocksdb::Slice& key) {
  const uint64_t hash = HashUsuallyShort(key);
  if (hash == pending_.last_key) return;
  pending_.last_key = hash;
  Add(hash);
  if (keys_++ % kKeysPerShownKey == 0) ShowKey(key);
}

void Builder::AddKeyAndAlt(const rocksdb::Slice& key,
                           const rocksdb::Slice& alt) {
  const uint64_t key_hash = HashSlice(key);
  const uint64_t alt_hash = HashSlice(alt);
  const auto is_new = [this](uint64_t hash) {
    return hash != pending_.last_key && hash != pending_.last_alt;
  };
  if (alt_hash != key_hash && is_new(alt_hash)) Add(alt_hash);
  if (is_new(key_hash)) Add(key_hash);
  if (keys_++ % kKeysPerShownKey == 0) ShowKey(key);
  pending_.last_key = key_hash;
  pending_.last_alt = alt_hash;
}

rocksdb::Slice Builder::Finish(std::unique_ptr<const char[]>* owner) {
  return Finish(owner, nullptr);
}

rocksdb::Slice Builder::Finish(std::unique_ptr<const char[]>* owner,
                               rocksdb::Status* status) {
  Pending filter = std::exchange(pending_, {});
  entries_.store(0, std::memory_order_relaxed);
  hashes_to_verify_ = {};
  owner->reset();
  if (status != nullptr) *status = rocksdb::Status::OK();

  if (!filter.out_of_memory) {
    if (detect_corruption_ && Checksum(filter.hashes) != filter.checksum) {
      if (status != nullptr) {
        *status = Corruption("trommel: a filter's hashes changed in memory");
      }
      return AlwaysMaybe();
    }
    try {
      return Build(std::move(filter.hashes), owner);
    } catch (const std::bad_alloc&) {
      hashes_to_verify_ = {};
    }
  }
  LogError(info_log_,
           "out of memory while building a filter: it will always answer "
           "\"maybe\", until compaction rewrites its file");
  return AlwaysMaybe();
}

rocksdb::Slice Builder::Build(block::HashList hashes,
                              std::unique_ptr<const char[]>* owner) {
  const FilterPlan plan = sizer_.Plan(hashes.size());
  if (plan.kind == nullptr) return AlwaysMaybe();
  if (detect_corruption_) hashes_to_verify_ = hashes.Copy();
  block::Block built =
      block::Build(*plan.kind, std::move(hashes), plan.bytes, plan.note);
  *owner = std::move(built.data);
  return {owner->get(), built.size};
}

rocksdb::Status Builder::MaybePostVerify(const rocksdb::Slice& filter) {
  const block::HashList hashes = std::move(hashes_to_verify_);
  if (hashes.empty()) return rocksdb::Status::OK();
  try {
    const block::Opened opened = block::Open({filter.data(), filter.size()});
    if (opened.kind == nullptr || !ContainsAll(*opened.reader, hashes)) {
      return Corruption("trommel: a new filter does not hold all of its keys");
    }
  } catch (const std::bad_alloc&) {
    LogError(info_log_, "out of memory: a new filter was not verified");
  }
  return rocksdb::Status::OK();
}

}  // namespace trommel::plugin
