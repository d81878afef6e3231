#include "core/library/parts/count_table.h"

#include <utility>

#include "core/library/parts/checks.h"
#include "core/library/parts/key_hashes.h"

namespace trommel::library {

CountTable::CountTable(uint64_t slots, uint32_t fingerprint_bits)
    : fingerprints_(InRange("slots", slots, 1, kMaxSlots),
                    InRange("fingerprint_bits", fingerprint_bits, 1, 64)),
      counts_(slots, 1),
      size_(0) {}

CountTable::CountTable(PackedArray fingerprints, PackedArray counts,
                       uint64_t size)
    : fingerprints_(std::move(fingerprints)),
      counts_(std::move(counts)),
      size_(size) {}

uint64_t CountTable::Home(uint64_t fingerprint) const {
  return Position(Key::FromHash(fingerprint), 0, slots());
}

uint64_t CountTable::Find(uint64_t fingerprint) const {
  uint64_t slot = Home(fingerprint);
  while (counts_.Get(slot) != 0 && fingerprints_.Get(slot) != fingerprint)
    slot = Next(slot);
  return slot;
}

void CountTable::Reserve(uint64_t size) {
  uint64_t wanted = slots();
  while (size > wanted * kMaxLoad) wanted *= 2;
  if (wanted == slots()) return;
  CountTable larger(wanted, fingerprint_bits());
  larger.AddAll(*this, LowBits(64));
  *this = std::move(larger);
}

void CountTable::Add(uint64_t fingerprint, uint64_t copies, uint64_t limit) {
  uint64_t slot = Find(fingerprint);
  const uint64_t count = counts_.Get(slot);
  if (count == 0 && size_ + 1 > slots() * kMaxLoad) {
    Reserve(size_ + 1);
    slot = Find(fingerprint);
  }
  counts_.SetWidening(slot, AddUpTo(limit, count, copies));
  fingerprints_.Set(slot, fingerprint);
  if (count == 0) ++size_;
}

void CountTable::AddAll(const CountTable& other, uint64_t limit) {
  // They come in the order of their homes, and would pile up at the front of a
  // table that grew only as they came.
  uint64_t size = size_;
  for (uint64_t slot = 0; slot < other.slots(); ++slot) {
    if (other.counts_.Get(slot) != 0 &&
        Count(other.fingerprints_.Get(slot)) == 0)
      ++size;
  }
  Reserve(size);
  for (uint64_t slot = 0; slot < other.slots(); ++slot) {
    const uint64_t copies = other.counts_.Get(slot);
    if (copies != 0) Add(other.fingerprints_.Get(slot), copies, limit);
  }
}

bool CountTable::RemoveOne(uint64_t fingerprint) {
  uint64_t hole = Find(fingerprint);
  const uint64_t count = counts_.Get(hole);
  if (count == 0) return false;
  if (count > 1) {
    counts_.Set(hole, count - 1);
    return true;
  }
  // Moves back each later entry that a search could no longer reach.
  const auto steps = [this](uint64_t from, uint64_t to) {
    return to >= from ? to - from : to + slots() - from;
  };
  for (uint64_t slot = Next(hole); counts_.Get(slot) != 0; slot = Next(slot)) {
    const uint64_t later = fingerprints_.Get(slot);
    if (steps(Home(later), slot) < steps(hole, slot)) continue;
    fingerprints_.Set(hole, later);
    counts_.Set(hole, counts_.Get(slot));
    hole = slot;
  }
  fingerprints_.Set(hole, 0);
  counts_.Set(hole, 0);
  --size_;
  return true;
}

void CountTable::Write(FileWriter& out) const {
  out.Number(slots());
  fingerprints_.Write(out);
  counts_.Write(out);
}

CountTable CountTable::Read(FileReader& in, uint32_t max_count_bits) {
  const uint64_t slots = in.Number("slots", 1, kMaxSlots);
  PackedArray fingerprints = PackedArray::Read(in, slots);
  PackedArray counts = PackedArray::Read(in, slots, max_count_bits);
  const uint64_t size = counts.CountNonZero();
  Require(size <= slots * kMaxLoad,
          "the filter file is damaged: its table is overfull");
  Require(size == 0 || size - 1 <= LowBits(fingerprints.width()),
          "the filter file is damaged: its table repeats fingerprints");
  return {std::move(fingerprints), std::move(counts), size};
}

}  // namespace trommel::library
