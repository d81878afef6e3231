// A progress bar on standard error, drawn only if that is a terminal.
#pragma once

#include <chrono>
#include <cstdint>
#include <mutex>
#include <string>

namespace trommel::tools {

// Appears once the work has lasted a moment, and erases itself when destroyed.
class ProgressBar {
 public:
  // With a `total` of 0, it shows a running count.
  ProgressBar(const std::string& label, uint64_t total);
  ~ProgressBar();

  // Thread-safe. Takes a lock and reads the clock, so call it for each batch.
  void Advance(uint64_t amount);

 private:
  const std::string label_;
  const uint64_t total_;
  const bool visible_;
  std::mutex mutex_;
  uint64_t done_ = 0;
  std::chrono::steady_clock::time_point next_draw_;
};

// Clears a bar's line for other output. The bar returns when it next advances.
void EraseProgressBar();

}  // namespace trommel::tools
