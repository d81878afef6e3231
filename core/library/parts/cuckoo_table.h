// A cuckoo filter that can change: a multiset of fingerprints.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/block/cuckoo/buckets.h"
#include "core/block/cuckoo/shape.h"

namespace trommel::library {

// Takes well-mixed hashes, such as HashKey's. The same calls give the same
// bytes on every CPU.
class CuckooTable {
 public:
  using Shape = block::cuckoo::Shape;

  // An empty table. `shape` is valid.
  explicit CuckooTable(Shape shape);

  // Copies what bytes() gave. Nothing if the shape is invalid or has another
  // size, which is checked before allocating.
  static std::optional<CuckooTable> FromBytes(Shape shape,
                                              std::string_view bytes);

  // Adds one more copy; a hash has room for eight at most. False, with the
  // table unchanged, if there is no room. From 8-bit fingerprints up, a large
  // table takes distinct hashes until it is more than 95% full.
  [[nodiscard]] bool Insert(uint64_t hash);

  bool Contains(uint64_t hash) const;

  // Never less than the copies inserted and not erased.
  size_t Count(uint64_t hash) const;

  // Removes one copy, or returns false. Erasing a hash that was never inserted
  // may remove another that has the same fingerprint.
  bool Erase(uint64_t hash);

  // The exact chance that Contains accepts a random hash. Copies of one
  // fingerprint in a pair of buckets count once. Reads the whole table.
  double FpRate() const;

  // The occupied slots.
  uint64_t size() const { return size_; }
  const Shape& shape() const { return buckets_.shape(); }
  std::string_view bytes() const { return bytes_; }

 private:
  using Entry = block::cuckoo::Entry;
  using Slots = block::cuckoo::Slots;

  bool Holds(Entry entry) const;
  // Overwrites one slot that holds `from`, if the bucket has one.
  bool Replace(uint32_t bucket, uint32_t from, uint32_t to);
  bool InsertByMoving(Entry first, Entry second);

  block::cuckoo::Buckets buckets_;
  std::string bytes_;
  uint64_t size_ = 0;
};

}  // namespace trommel::library
