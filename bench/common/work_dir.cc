#include "bench/common/work_dir.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <system_error>

#include "tools/common/console.h"
#include "tools/common/error.h"
#include "tools/common/file_descriptor.h"

namespace trommel::bench {
namespace {

struct DeferredSignal {
  int number;
  struct sigaction previous;
};

std::array<DeferredSignal, 3> deferred_signals = {
    {{SIGINT, {}}, {SIGTERM, {}}, {SIGHUP, {}}}};
std::atomic<int> received_signal = 0;

void DeferSignals() {
  struct sigaction action = {};
  action.sa_handler = [](int number) { received_signal = number; };
  // A second signal ends the program at once.
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  for (DeferredSignal& signal : deferred_signals) {
    sigaction(signal.number, nullptr, &signal.previous);
    if (signal.previous.sa_handler != SIG_IGN) {
      sigaction(signal.number, &action, nullptr);
    }
  }
}

void DeliverSignals() {
  for (const DeferredSignal& signal : deferred_signals) {
    sigaction(signal.number, &signal.previous, nullptr);
  }
  if (Interrupted()) raise(received_signal);
}

std::string ParentOf(const Workspace& workspace) {
  if (!workspace.parent.empty()) return workspace.parent;
  const char* temporary = std::getenv("TMPDIR");
  return temporary != nullptr && *temporary != '\0' ? temporary : "/tmp";
}

}  // namespace

WorkDir::WorkDir(const Workspace& workspace) : keep_(workspace.keep) {
  const std::string parent = ParentOf(workspace);
  // If this fails, so does mkdtemp, which says why.
  std::error_code ignored;
  std::filesystem::create_directories(parent, ignored);
  path_ = std::filesystem::absolute(parent) / "trommel-bench-XXXXXX";
  if (mkdtemp(path_.data()) == nullptr) {
    throw tools::SystemError(parent,
                             "make a directory here (choose another --dir)");
  }
  DeferSignals();
}

WorkDir::~WorkDir() {
  if (keep_) tools::Inform("the databases are kept in " + path_);
  Discard("");
  DeliverSignals();
}

std::string WorkDir::PathOf(std::string_view name) const {
  return path_ + "/" + std::string(name);
}

void WorkDir::Discard(std::string_view name) const {
  if (keep_) return;
  std::error_code error;
  std::filesystem::remove_all(PathOf(name), error);
  if (error) tools::Warn(PathOf(name) + ": cannot remove: " + error.message());
}

void WorkDir::Sync() const {
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(path_)) {
    const tools::FileDescriptor file(open(entry.path().c_str(), O_RDONLY));
    if (fsync(file.get()) != 0)
      throw tools::SystemError(entry.path().string(), "sync");
  }
}

bool WorkDir::HasDirectIo() const {
  const tools::FileDescriptor file(
      open(PathOf("direct").c_str(), O_CREAT | O_RDWR | O_DIRECT, 0600));
  return file.is_open();
}

bool Interrupted() { return received_signal != 0; }

void ThrowIfInterrupted() {
  if (Interrupted()) throw tools::Error("interrupted");
}

}  // namespace trommel::bench
