#include "tests/plugin/faults/allocator.h"

#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <new>

namespace trommel::test {
namespace {

constexpr long kUnlimited = -1;
constexpr size_t kNoSize = SIZE_MAX;

thread_local long allocations_left = kUnlimited;
thread_local bool shortage_felt = false;
thread_local char* last_large_allocation = nullptr;
std::atomic<size_t> refused_size{kNoSize};

void* TryAllocate(size_t bytes) {
  if (allocations_left == 0 || bytes == refused_size) {
    shortage_felt = true;
    return nullptr;
  }
  if (allocations_left != kUnlimited) --allocations_left;
  void* memory = std::malloc(bytes == 0 ? 1 : bytes);
  if (bytes >= 4096) last_large_allocation = static_cast<char*>(memory);
  return memory;
}

void* Allocate(size_t bytes) {
  void* memory = TryAllocate(bytes);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

}  // namespace

MemoryShortage::MemoryShortage(long allowed) {
  allocations_left = allowed;
  shortage_felt = false;
}
MemoryShortage::~MemoryShortage() { allocations_left = kUnlimited; }
bool MemoryShortage::Felt() { return shortage_felt; }

SizeShortage::SizeShortage(size_t bytes) { refused_size = bytes; }
SizeShortage::~SizeShortage() { refused_size = kNoSize; }

char* LastLargeAllocation() { return last_large_allocation; }

}  // namespace trommel::test

// A sanitizer brings its own of each form, so all of them are replaced.
void* operator new(size_t bytes) { return trommel::test::Allocate(bytes); }
void* operator new[](size_t bytes) { return trommel::test::Allocate(bytes); }
void* operator new(size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  return trommel::test::TryAllocate(bytes);
}
void* operator new[](size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  return trommel::test::TryAllocate(bytes);
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete[](void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t /*bytes*/) noexcept {
  std::free(memory);
}
void operator delete[](void* memory, size_t /*bytes*/) noexcept {
  std::free(memory);
}
