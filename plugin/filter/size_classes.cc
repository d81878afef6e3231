#include "plugin/filter/size_classes.h"

#include <malloc.h>

#include <cstdlib>

namespace trommel::plugin {
namespace {

// RocksDB reads a block and its checksum into one allocation.
constexpr size_t kBlockChecksumBytes = 5;

// Waste below one part in this many is not worth a change of size.
constexpr size_t kNegligibleWaste = 128;

}  // namespace

size_t AllocatedBytes(size_t bytes) {
  void* trial = std::malloc(bytes);
  if (trial == nullptr) return bytes;
  const size_t usable = malloc_usable_size(trial);
  std::free(trial);
  return usable;
}

size_t SizeClassRounder::Round(size_t bytes, size_t max_bytes) {
  const size_t allocation = bytes + kBlockChecksumBytes;
  const size_t waste = allocated_bytes_(allocation) - allocation;
  if (waste <= allocation / kNegligibleWaste) return bytes;
  const bool may_grow = bytes + waste <= max_bytes;
  if (may_grow && Spend(waste)) return bytes + waste;
  const size_t given_away = allocation - ClassBelow(allocation);
  // Blocks that could never spend it would pile up credit without bound.
  if (may_grow) credit_bytes_ += given_away;
  return bytes - given_away;
}

// The largest class under `allocation`, or `allocation` itself if there is none
// within a quarter of it: no filter should shrink by more.
size_t SizeClassRounder::ClassBelow(size_t allocation) const {
  size_t best = allocation;
  size_t low = allocation - (allocation - kBlockChecksumBytes) / 4;
  size_t high = allocation;
  while (low < high) {
    const size_t middle = low + (high - low) / 2;
    const size_t size_class = allocated_bytes_(middle);
    if (size_class <= allocation) {
      best = size_class;
      low = size_class + 1;
    } else {
      high = middle;
    }
  }
  return best;
}

bool SizeClassRounder::Spend(size_t bytes) {
  uint64_t credit = credit_bytes_;
  while (credit >= bytes) {
    if (credit_bytes_.compare_exchange_weak(credit, credit - bytes)) {
      return true;
    }
  }
  return false;
}

}  // namespace trommel::plugin
