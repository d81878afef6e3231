// A hash table from fingerprints to counts, with linear probing. A slot is free
// if its count is zero, and counts start at one bit and widen as needed.
#pragma once

#include <cstdint>

#include "core/library/parts/envelope.h"
#include "core/library/parts/packed_array.h"

namespace trommel::library {

class CountTable {
 public:
  static constexpr double kMaxLoad = 0.8;

  CountTable(uint64_t slots, uint32_t fingerprint_bits);

  uint64_t slots() const { return counts_.size(); }
  uint32_t fingerprint_bits() const { return fingerprints_.width(); }
  uint64_t bits() const { return fingerprints_.bits() + counts_.bits(); }
  // Distinct fingerprints.
  uint64_t size() const { return size_; }

  uint64_t Count(uint64_t fingerprint) const {
    return counts_.Get(Find(fingerprint));
  }
  // Counts stop at `limit`. `copies` is at least 1.
  void Add(uint64_t fingerprint, uint64_t copies, uint64_t limit);
  void AddAll(const CountTable& other, uint64_t limit);
  // False if there is no copy.
  bool RemoveOne(uint64_t fingerprint);

  void Write(FileWriter& out) const;
  static CountTable Read(FileReader& in, uint32_t max_count_bits);

 private:
  CountTable(PackedArray fingerprints, PackedArray counts, uint64_t size);

  uint64_t Home(uint64_t fingerprint) const;
  uint64_t Next(uint64_t slot) const {
    return slot + 1 == slots() ? 0 : slot + 1;
  }
  // The fingerprint's slot, or the free one where it would go.
  uint64_t Find(uint64_t fingerprint) const;
  void Reserve(uint64_t size);

  PackedArray fingerprints_;
  PackedArray counts_;
  // Below slots(), so that every search ends.
  uint64_t size_;
};

}  // namespace trommel::library
