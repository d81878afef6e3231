#include "core/library/parts/cuckoo_table.h"

#include <algorithm>
#include <array>

namespace trommel::library {

CuckooTable::CuckooTable(Shape shape)
    : buckets_(shape), bytes_(shape.bytes(), '\0') {}

std::optional<CuckooTable> CuckooTable::FromBytes(Shape shape,
                                                  std::string_view bytes) {
  if (!shape.valid() || shape.bytes() != bytes.size()) return std::nullopt;
  CuckooTable table(shape);
  table.bytes_.assign(bytes);
  table.size_ = table.buckets_.CountOccupied(bytes.data());
  return table;
}

bool CuckooTable::Insert(uint64_t hash) {
  const Entry first = buckets_.EntryOf(hash);
  const Entry second = buckets_.Other(first);
  buckets_.Prefetch(bytes_.data(), second.bucket);
  const bool inserted = Replace(first.bucket, 0, first.fingerprint) ||
                        Replace(second.bucket, 0, second.fingerprint) ||
                        InsertByMoving(first, second);
  if (inserted) ++size_;
  return inserted;
}

bool CuckooTable::Contains(uint64_t hash) const {
  const char* data = bytes_.data();
  if (shape().semi_sorted) {
    return buckets_.wide() ? buckets_.Contains<__uint128_t, true>(data, hash)
                           : buckets_.Contains<uint64_t, true>(data, hash);
  }
  return buckets_.wide() ? buckets_.Contains<__uint128_t, false>(data, hash)
                         : buckets_.Contains<uint64_t, false>(data, hash);
}

size_t CuckooTable::Count(uint64_t hash) const {
  const auto copies = [&](Entry entry) -> size_t {
    const Slots slots = buckets_.Read(bytes_.data(), entry.bucket);
    return std::count(slots.begin(), slots.end(), entry.fingerprint);
  };
  const Entry first = buckets_.EntryOf(hash);
  const Entry second = buckets_.Other(first);
  return copies(first) + (second.bucket == first.bucket ? 0 : copies(second));
}

bool CuckooTable::Erase(uint64_t hash) {
  const Entry entry = buckets_.EntryOf(hash);
  const bool erased =
      Replace(entry.bucket, entry.fingerprint, 0) ||
      Replace(buckets_.Other(entry).bucket, entry.fingerprint, 0);
  if (erased) --size_;
  return erased;
}

// A hash is a first bucket and a fingerprint, all pairs of which are equally
// likely. A stored fingerprint accepts the pairs with either of its buckets.
double CuckooTable::FpRate() const {
  constexpr uint64_t kRunBuckets = 16;
  const uint64_t bucket_count = shape().bucket_count;
  uint64_t accepted = 0;
  std::array<Entry, kRunBuckets * block::cuckoo::kSlotsPerBucket> others;
  for (uint64_t first = 0; first < bucket_count; first += kRunBuckets) {
    size_t count = 0;
    for (uint64_t bucket = first;
         bucket < std::min(first + kRunBuckets, bucket_count); ++bucket) {
      const Slots slots = buckets_.Read(bytes_.data(), bucket);
      for (auto slot = slots.begin(); slot != slots.end(); ++slot) {
        if (*slot == 0 || std::find(slots.begin(), slot, *slot) != slot)
          continue;
        others[count] = buckets_.Other({static_cast<uint32_t>(bucket), *slot});
        buckets_.Prefetch(bytes_.data(), others[count++].bucket);
      }
    }
    // Where the other bucket has a copy, that copy counts it.
    for (size_t i = 0; i < count; ++i) accepted += Holds(others[i]) ? 1 : 2;
  }
  return static_cast<double>(accepted) / bucket_count /
         buckets_.max_fingerprint();
}

bool CuckooTable::Holds(Entry entry) const {
  const Slots slots = buckets_.Read(bytes_.data(), entry.bucket);
  return std::count(slots.begin(), slots.end(), entry.fingerprint) > 0;
}

bool CuckooTable::Replace(uint32_t bucket, uint32_t from, uint32_t to) {
  Slots slots = buckets_.Read(bytes_.data(), bucket);
  const auto slot = std::find(slots.begin(), slots.end(), from);
  if (slot == slots.end()) return false;
  *slot = to;
  buckets_.Write(bytes_.data(), bucket, slots);
  return true;
}

// Searches breadth first for a chain of moves that ends at an empty slot, and
// only then makes them, so a failure changes nothing. A shortest chain visits
// no bucket twice, so its moves cannot upset one another.
bool CuckooTable::InsertByMoving(Entry first, Entry second) {
  constexpr int kNone = -1;
  struct Move {
    Entry to;
    // The move that needs the slot that this one leaves.
    int cause;
  };
  std::array<Move, 2048> moves;
  moves[0] = {first, kNone};
  moves[1] = {second, kNone};
  size_t move_count = 2;
  for (size_t next = 0; next < move_count; ++next) {
    const uint32_t bucket = moves[next].to.bucket;
    for (const uint32_t occupant : buckets_.Read(bytes_.data(), bucket)) {
      if (occupant == 0) {
        uint32_t leaving = 0;
        for (int i = static_cast<int>(next); i != kNone; i = moves[i].cause) {
          Replace(moves[i].to.bucket, leaving, moves[i].to.fingerprint);
          leaving = moves[i].to.fingerprint;
        }
        return true;
      }
      // Swapping a fingerprint for its equal leads back the way we came.
      if (occupant != moves[next].to.fingerprint && move_count < moves.size()) {
        const Entry to = buckets_.Other({bucket, occupant});
        buckets_.Prefetch(bytes_.data(), to.bucket);
        moves[move_count++] = {to, static_cast<int>(next)};
      }
    }
  }
  return false;
}

}  // namespace trommel::library
