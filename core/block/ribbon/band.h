// The banded linear system: rows go in from left to right, and the solution
// comes out from right to left.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/block/hash_list.h"
#include "core/block/ribbon/kernels.h"
#include "core/block/ribbon/shape.h"

namespace trommel::block::ribbon {

class Band {
 public:
  explicit Band(const Kernels& kernels) : kernels_(kernels) {}

  // The pivots that lie at or after the start of the next block.
  size_t depth() const { return __builtin_popcountll(taken_); }

  // Appends `skipped` blocks with no rows, then `blocks`: a bucket at most.
  void Append(size_t skipped, SortedRows blocks);

  // Ends the band with the block of its last pivot, and returns its blocks.
  size_t Close();

  // Writes shape.SolutionBytes() bytes.
  void Solve(const Shape& shape, char* out);

 private:
  static constexpr size_t kFlushSlots = 512;

  // Moves the slots that the front has passed to `pivots_`.
  void Flush();

  const Kernels& kernels_;
  // The pivots that no later row can meet.
  HashList pivots_;
  // `passed_` more of those, then the front, then room for it to advance by a
  // bucket.
  std::array<uint64_t,
             kFlushSlots + (kBlockSlots << kMaxBucketShift) + kRowSlots>
      open_ = {};
  size_t passed_ = 0;
  uint64_t taken_ = 0;
};

}  // namespace trommel::block::ribbon
