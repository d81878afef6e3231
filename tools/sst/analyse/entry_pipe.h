// Passes entries to another thread, so that one large file keeps two cores
// busy.
#pragma once

#include <cstddef>
#include <cstring>
#include <future>
#include <string_view>
#include <utility>
#include <vector>

#include "core/base/bytes.h"
#include "tools/sst/analyse/entry_checker.h"

namespace trommel::tools::sst {

class EntryPipe {
 public:
  // Only the pipe may use `checker` until Finish returns.
  explicit EntryPipe(EntryChecker& checker) : checker_(checker) {}

  [[gnu::flatten]] void Add(std::string_view entry) {
    const size_t bytes = sizeof(size_t) + entry.size();
    if (used_ + bytes > filling_.size()) Send(bytes);
    Store(filling_.data() + used_, entry.size());
    std::memcpy(filling_.data() + used_ + sizeof(size_t), entry.data(),
                entry.size());
    used_ += bytes;
  }

  void Finish() {
    Send(0);
    checking_.get();
  }

 private:
  // Starts on what has gathered, and leaves room for `next_bytes` at least.
  [[gnu::noinline]] void Send(size_t next_bytes) {
    constexpr size_t kChunkBytes = size_t{1} << 20;
    if (checking_.valid()) checking_.get();
    std::swap(filling_, sent_);
    checking_ = std::async(std::launch::async,
                           [&checker = checker_, next = sent_.data(),
                            end = sent_.data() + used_]() mutable {
                             while (next != end) {
                               const auto size = Load<size_t>(next);
                               checker.Check({next + sizeof(size_t), size});
                               next += sizeof(size_t) + size;
                             }
                           });
    used_ = 0;
    filling_.resize(next_bytes > kChunkBytes ? next_bytes : kChunkBytes);
  }

  EntryChecker& checker_;
  // Each entry after its size.
  std::vector<char> filling_;
  size_t used_ = 0;
  std::vector<char> sent_;
  // Last, so that destroying the pipe waits for it first.
  std::future<void> checking_;
};

}  // namespace trommel::tools::sst
