#include "tools/common/progress.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <cstdlib>

#include "tools/common/escape.h"
#include "tools/common/units.h"

namespace trommel::tools {
namespace {

constexpr std::chrono::milliseconds kRedrawPeriod(200);
constexpr size_t kBarCells = 24;

std::atomic<bool> bar_is_drawn = false;

bool CanDrawBar() {
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

size_t TerminalColumns() {
  winsize size = {};
  ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
  return size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

ProgressBar::ProgressBar(const std::string& label, uint64_t total)
    : label_(EscapeForTerminal(label)),
      total_(total),
      visible_(CanDrawBar()),
      next_draw_(std::chrono::steady_clock::now() + kRedrawPeriod) {}

ProgressBar::~ProgressBar() { EraseProgressBar(); }

void ProgressBar::Advance(uint64_t amount) {
  if (!visible_) return;
  const std::lock_guard<std::mutex> lock(mutex_);
  done_ += amount;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_draw_) return;
  next_draw_ = now + kRedrawPeriod;

  std::string line = FormatCount(done_);
  if (total_ > 0) {
    const double share = std::min(1.0, static_cast<double>(done_) / total_);
    std::string cells(static_cast<size_t>(share * kBarCells), '#');
    cells.resize(kBarCells, '-');
    line = "[" + cells + "] " + std::to_string(static_cast<int>(100 * share)) +
           "%";
  }
  // A line that wrapped could not be drawn over.
  line = (line + " " + label_).substr(0, TerminalColumns() - 1);
  std::fprintf(stderr, "\r%s\x1B[K", line.c_str());
  bar_is_drawn = true;
}

void EraseProgressBar() {
  if (bar_is_drawn.exchange(false)) std::fputs("\r\x1B[K", stderr);
}

}  // namespace trommel::tools
