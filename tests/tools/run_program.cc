#include "tests/tools/run_program.h"

#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include <array>
#include <cstdlib>
#include <stdexcept>

#include "tools/common/file_descriptor.h"

namespace trommel::test {
namespace {

std::string ReadCaptured(const tools::FileDescriptor& file) {
  std::string text(lseek(file.get(), 0, SEEK_END), '\0');
  if (pread(file.get(), text.data(), text.size(), 0) !=
      static_cast<ssize_t>(text.size())) {
    throw std::runtime_error("cannot read a program's output");
  }
  return text;
}

}  // namespace

ProgramResult RunProgram(const std::vector<std::string>& arguments,
                         const std::string& input) {
  // Files in memory, unlike pipes, never fill and block the program.
  std::array<tools::FileDescriptor, 3> streams;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int i = 0; i < 3; ++i) {
    streams[i] = tools::FileDescriptor(memfd_create("stream", MFD_CLOEXEC));
    posix_spawn_file_actions_adddup2(&actions, streams[i].get(), i);
  }
  std::vector<char*> argv(arguments.size() + 1);
  for (size_t i = 0; i < arguments.size(); ++i) {
    argv[i] = const_cast<char*>(arguments[i].c_str());
  }
  pid_t child = 0;
  int status = 0;
  const bool ran = pwrite(streams[0].get(), input.data(), input.size(), 0) ==
                       static_cast<ssize_t>(input.size()) &&
                   posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(),
                                environ) == 0 &&
                   waitpid(child, &status, 0) == child;
  posix_spawn_file_actions_destroy(&actions);
  if (!ran) throw std::runtime_error("cannot run " + arguments[0]);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          ReadCaptured(streams[1]), ReadCaptured(streams[2])};
}

ProgramResult RunTrommel(std::vector<std::string> arguments,
                         const std::string& input) {
  arguments.insert(arguments.begin(), TrommelPath());
  return RunProgram(arguments, input);
}

std::string TrommelPath() {
  const char* const other_build = std::getenv("TROMMEL_COMMAND");
  return other_build != nullptr ? other_build : TROMMEL_COMMAND_PATH;
}

}  // namespace trommel::test
