#include "bench/db_bench/process.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <thread>

#include "bench/db_bench/outputs.h"
#include "tools/common/error.h"

namespace trommel::bench {
namespace {

void AppendToVariable(const char* name, const std::string& item) {
  const char* list = std::getenv(name);
  const bool is_empty = list == nullptr || *list == '\0';
  setenv(name, (is_empty ? item : list + (":" + item)).c_str(), 1);
}

int AwaitExit(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, WNOHANG) == 0) {
    if (Interrupted()) kill(child, SIGKILL);
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  ThrowIfInterrupted();
  return status;
}

}  // namespace

std::string FindPlugin() {
  const std::filesystem::path programs =
      std::filesystem::read_symlink("/proc/self/exe").parent_path();
  for (const char* libraries : {TROMMEL_BIN_TO_LIB, "../lib"}) {
    const std::filesystem::path path =
        programs / libraries / TROMMEL_PLUGIN_FILE;
    if (std::filesystem::exists(path)) return path;
  }
  throw tools::Error(fmt::format("{} is not in {}; name it with --plugin",
                                 TROMMEL_PLUGIN_FILE,
                                 (programs / TROMMEL_BIN_TO_LIB).native()));
}

void PreloadIntoChildren(const std::string& library) {
  std::filesystem::path path = std::filesystem::absolute(library);
  // LD_PRELOAD splits at spaces, and LD_LIBRARY_PATH does not.
  if (path.native().find(' ') != std::string::npos) {
    AppendToVariable("LD_LIBRARY_PATH", path.parent_path());
    path = path.filename();
  }
  AppendToVariable("LD_PRELOAD", path);
}

std::string RunChild(const std::vector<std::string>& command,
                     const WorkDir& work_dir) {
  const std::string out_path = work_dir.PathOf("stdout");
  const std::string err_path = work_dir.PathOf("stderr");
  constexpr int kReplace = O_WRONLY | O_CREAT | O_TRUNC;
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, out_path.c_str(),
                                   kReplace, 0666);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, err_path.c_str(),
                                   kReplace, 0666);
  std::vector<char*> argv(command.size() + 1);
  for (size_t i = 0; i < command.size(); ++i) {
    argv[i] = const_cast<char*>(command[i].c_str());
  }
  pid_t child = 0;
  const int error = posix_spawnp(&child, command[0].c_str(), &files, nullptr,
                                 argv.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) {
    throw tools::Error(fmt::format(
        "{}: cannot run: {}; install rocksdb-tools, or give --db-bench PATH",
        command[0], std::strerror(error)));
  }

  const int status = AwaitExit(child);
  if (status == 0) return ReadText(out_path);
  const std::string complaint = LastWords(ReadText(err_path));
  throw tools::Error(fmt::format(
      "{} failed ({}): {}", command[0],
      WIFSIGNALED(status) ? strsignal(WTERMSIG(status))
                          : fmt::format("exit {}", WEXITSTATUS(status)),
      complaint.empty() ? LastWords(ReadText(out_path)) : complaint));
}

}  // namespace trommel::bench
