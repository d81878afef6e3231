#include "tools/sst/read/entry_reader.h"

#include <rocksdb/comparator.h>

#include <utility>

#if TROMMEL_ROCKSDB_AT_LEAST(9, 2)
#include <rocksdb/utilities/types_util.h>
#endif

namespace trommel::tools::sst {
namespace {

rocksdb::Options ForScanning(rocksdb::Options options,
                             const rocksdb::Comparator* comparator) {
  options.comparator = comparator;
  // Never seek past the further versions of a key.
  options.max_sequential_skip_in_iterations = UINT64_MAX;
  return options;
}

std::string AtNewestTimestamp(std::string_view key, size_t timestamp_bytes) {
  return std::string(key).append(timestamp_bytes, '\xFF');
}

}  // namespace

// Lets RocksDB read files written with any comparator.
//
// Answers to the real comparator's name. It orders by user timestamps without
// declaring them, so RocksDB hands over keys exactly as they are stored.
class StandInComparator : public rocksdb::Comparator {
 public:
  explicit StandInComparator(KeyOrder order) : order_(std::move(order)) {}

  const char* Name() const override { return order_.comparator().c_str(); }
  int Compare(const rocksdb::Slice& a, const rocksdb::Slice& b) const override {
    return order_.Compare(order_.ParseUserKey({a.data(), a.size()}),
                          order_.ParseUserKey({b.data(), b.size()}));
  }
  void FindShortestSeparator(std::string* /*start*/,
                             const rocksdb::Slice& /*limit*/) const override {}
  void FindShortSuccessor(std::string* /*key*/) const override {}

 private:
  KeyOrder order_;
};

#if TROMMEL_ROCKSDB_AT_LEAST(9, 2)

class EntryReader::Comparator : public StandInComparator {
 public:
  using StandInComparator::StandInComparator;
};

rocksdb::Status EntryReader::ForEach(const Visit& visit) {
  const std::unique_ptr<rocksdb::Iterator> entries = table_.NewTableIterator();
  for (entries->SeekToFirst(); entries->Valid(); entries->Next()) {
    visit(entries->key().ToStringView());
  }
  return entries->status();
}

rocksdb::Status EntryReader::First(std::optional<std::string_view> key,
                                   std::optional<std::string>& entry) {
  entry.reset();
  if (seeker_ == nullptr) seeker_ = table_.NewTableIterator();
  if (key) {
    std::string target;
    rocksdb::Status status = rocksdb::GetInternalKeyForSeek(
        AtNewestTimestamp(*key, timestamp_bytes_), comparator_.get(), &target);
    if (!status.ok()) return status;
    seeker_->Seek(target);
  } else {
    seeker_->SeekToFirst();
  }
  if (seeker_->Valid()) entry = seeker_->key().ToString();
  return seeker_->status();
}

#else

// Before 9.2 the only public iterator hides deletion markers, and fails on
// merge operands whose operator it lacks. So it is given a read timestamp, and
// this comparator calls every entry too new for it. The iterator then steps
// over the entries without interpreting them, and passes the user key of each
// to CompareWithoutTimestamp, as a view of the front of the whole entry.
class EntryReader::Comparator : public StandInComparator {
 public:
  using StandInComparator::CompareWithoutTimestamp;
  using StandInComparator::StandInComparator;

  rocksdb::ReadOptions ReadOptionsThatHideAll() const {
    rocksdb::ReadOptions options;
    options.timestamp = &no_timestamp_;
    options.total_order_seek = true;
    options.fill_cache = false;
    return options;
  }

  template <typename Move>
  void Watch(const Visit& visit, Move move_iterator) {
    visit_ = &visit;
    move_iterator();
    visit_ = nullptr;
  }

  int CompareTimestamp(const rocksdb::Slice& /*a*/,
                       const rocksdb::Slice& /*b*/) const override {
    return 1;
  }

  int CompareWithoutTimestamp(const rocksdb::Slice& a, bool /*a_has_timestamp*/,
                              const rocksdb::Slice& b,
                              bool /*b_has_timestamp*/) const override {
    if (visit_ == nullptr) return Compare(a, b);
    (*visit_)({a.data(), a.size() + kEntrySuffixBytes});
    // "Equal" spares the iterator a copy of the key.
    return 0;
  }

 private:
  const rocksdb::Slice no_timestamp_;
  const Visit* visit_ = nullptr;
};

rocksdb::Status EntryReader::ForEach(const Visit& visit) {
  rocksdb::ReadOptions options = comparator_->ReadOptionsThatHideAll();
  options.readahead_size = size_t{256} << 10;
  const std::unique_ptr<rocksdb::Iterator> entries(table_.NewIterator(options));
  comparator_->Watch(visit, [&] { entries->SeekToFirst(); });
  return entries->status();
}

rocksdb::Status EntryReader::First(std::optional<std::string_view> key,
                                   std::optional<std::string>& entry) {
  entry.reset();
  if (seeker_ == nullptr) {
    rocksdb::ReadOptions options = comparator_->ReadOptionsThatHideAll();
    options.max_skippable_internal_keys = 1;
    seeker_.reset(table_.NewIterator(options));
  }
  const Visit keep_first = [&](std::string_view seen) {
    if (!entry) entry = seen;
  };
  comparator_->Watch(keep_first, [&] {
    if (key) {
      seeker_->Seek(AtNewestTimestamp(*key, timestamp_bytes_));
    } else {
      seeker_->SeekToFirst();
    }
  });
  // Giving up after the entries that it may skip is no failure.
  return entry ? rocksdb::Status::OK() : seeker_->status();
}

#endif

EntryReader::EntryReader(const KeyOrder& order, rocksdb::Options options)
    : timestamp_bytes_(order.timestamp_bytes()),
      comparator_(std::make_unique<Comparator>(order)),
      table_(ForScanning(std::move(options), comparator_.get())) {}

EntryReader::~EntryReader() = default;

}  // namespace trommel::tools::sst
