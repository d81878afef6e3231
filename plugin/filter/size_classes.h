// optimize_filters_for_memory: block sizes that fill the allocator's classes.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

namespace trommel::plugin {

// The memory that an allocation of `bytes` really takes in this process.
size_t AllocatedBytes(size_t bytes);

// Moves each size to the class just below or just above it. It goes up only
// with what earlier blocks gave away, so the total never passes the total asked
// for, and the credit stays under one step between classes. Thread-safe.
class SizeClassRounder {
 public:
  explicit SizeClassRounder(size_t (*allocated_bytes)(size_t) = AllocatedBytes)
      : allocated_bytes_(allocated_bytes) {}

  // The size to give a block that should average `bytes`; at most `max_bytes`.
  size_t Round(size_t bytes, size_t max_bytes);

 private:
  size_t ClassBelow(size_t allocation) const;
  bool Spend(size_t bytes);

  size_t (*allocated_bytes_)(size_t);
  std::atomic<uint64_t> credit_bytes_{0};
};

}  // namespace trommel::plugin
