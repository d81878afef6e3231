#include "tools/sst/read/key_order.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/base/bytes.h"

namespace trommel::tools::sst {
namespace {

constexpr std::string_view kTimestampedSuffix = ".u64ts";

std::string_view WithoutTimestampSuffix(std::string_view comparator) {
  const size_t stem = comparator.rfind('.');
  return stem != std::string_view::npos &&
                 comparator.substr(stem) == kTimestampedSuffix
             ? comparator.substr(0, stem)
             : comparator;
}

// Those of RocksDB, of its Java API, and of MyRocks.
const DeclaredComparators& WellKnownComparators() {
  static const DeclaredComparators comparators = {
      {kBytewiseComparator, Direction::kBytewise},
      {"rocksdb.ReverseBytewiseComparator", Direction::kReverse},
      {"rocksdb.java.BytewiseComparator", Direction::kBytewise},
      {"rocksdb.java.DirectBytewiseComparator", Direction::kBytewise},
      {"rocksdb.java.ReverseBytewiseComparator", Direction::kReverse},
      {"RocksDB_SE_v3.10", Direction::kBytewise},
      {"rev:RocksDB_SE_v3.10", Direction::kReverse}};
  return comparators;
}

}  // namespace

KeyOrder::KeyOrder(std::string comparator, size_t timestamp_bytes,
                   const DeclaredComparators& declared)
    : comparator_(std::move(comparator)),
      timestamp_bytes_(timestamp_bytes),
      declared_(declared.count(comparator_) > 0) {
  const DeclaredComparators& names =
      declared_ ? declared : WellKnownComparators();
  const auto found =
      names.find(declared_ ? comparator_
                           : std::string(WithoutTimestampSuffix(comparator_)));
  known_ = found != names.end();
  descending_ = known_ && found->second == Direction::kReverse;
}

size_t KeyOrder::BuiltinTimestampBytes(std::string_view comparator) {
  return WithoutTimestampSuffix(comparator) == comparator ? 0
                                                          : sizeof(uint64_t);
}

int KeyOrder::Compare(const Position& a, const Position& b) const {
  if (const int by_key = Compare(a.key, b.key); by_key != 0) return by_key;
  if (a.timestamp != b.timestamp) return a.timestamp > b.timestamp ? -1 : 1;
  if (a.sequence != b.sequence) return a.sequence > b.sequence ? -1 : 1;
  return 0;
}

Position KeyOrder::ParseUserKey(std::string_view stored) const {
  const size_t key_bytes =
      stored.size() - std::min(stored.size(), timestamp_bytes_);
  Position position{stored.substr(0, key_bytes), UINT64_MAX, 0};
  if (stored.size() - key_bytes == sizeof(uint64_t)) {
    position.timestamp = Load<uint64_t>(stored.data() + key_bytes);
  }
  return position;
}

Position KeyOrder::ParseEntry(std::string_view entry) const {
  if (entry.size() < kEntrySuffixBytes) return {entry};
  const size_t stored_bytes = entry.size() - kEntrySuffixBytes;
  Position position = ParseUserKey(entry.substr(0, stored_bytes));
  position.sequence = Load<uint64_t>(entry.data() + stored_bytes) >> 8;
  return position;
}

std::string UnknownComparator(const KeyOrder& order,
                              std::string_view consequence) {
  return fmt::format(
      "unknown comparator \"{0}\", so {1}. If it sorts keys by their bytes, "
      "add --comparator '{0}=bytewise' (or =reverse)",
      order.comparator(), consequence);
}

bool IsDeletion(std::string_view entry) {
  constexpr char kDeletion = 0x00;
  constexpr char kSingleDeletion = 0x07;
  constexpr char kDeletionWithTimestamp = 0x14;
  if (entry.size() < kEntrySuffixBytes) return false;
  const char type = entry[entry.size() - kEntrySuffixBytes];
  return type == kDeletion || type == kSingleDeletion ||
         type == kDeletionWithTimestamp;
}

}  // namespace trommel::tools::sst
