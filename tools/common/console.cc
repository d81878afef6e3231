#include "tools/common/console.h"

#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <new>
#include <string>

#include "tools/common/escape.h"
#include "tools/common/progress.h"

namespace trommel::tools {
namespace {

std::string& ProgramName() {
  static std::string name = "trommel";
  return name;
}

// A file would otherwise take a closed stream's number and receive its output.
// Each stand-in is opened the wrong way round, so that using it still fails.
void ReserveClosedStreams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) {
      open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    }
  }
}

}  // namespace

void Print(std::string_view bytes) {
  if (bytes.empty()) return;
  EraseProgressBar();
  if (std::fwrite(bytes.data(), 1, bytes.size(), stdout) != bytes.size()) {
    throw SystemError("standard output", "write");
  }
}

void FlushOutput() {
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    throw SystemError("standard output", "write");
  }
}

void Inform(std::string_view message) {
  EraseProgressBar();
  // Keeps the order of the two streams when they go to one place.
  std::fflush(stdout);
  std::fprintf(stderr, "%s: %s\n", ProgramName().c_str(),
               EscapeForTerminal(message).c_str());
}

void Warn(std::string_view message) {
  Inform("warning: " + std::string(message));
}

void ReportError(std::string_view message) {
  Inform("error: " + std::string(message));
}

int RunProgram(std::string_view name, const std::function<ExitCode()>& body) {
  ProgramName() = name;
  ReserveClosedStreams();
  // A parent that ignores SIGPIPE would pass that on to us.
  std::signal(SIGPIPE, SIG_DFL);
  // Past `ulimit -f`, a write then fails and can be cleaned up after.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    const ExitCode code = body();
    FlushOutput();
    return static_cast<int>(code);
  } catch (const std::bad_alloc&) {
    ReportError("out of memory");
  } catch (const std::exception& error) {
    ReportError(error.what());
  }
  return static_cast<int>(ExitCode::kError);
}

}  // namespace trommel::tools
