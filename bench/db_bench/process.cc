#include "bench/db_bench/process.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <thread>

#include "bench/db_bench/outputs.h"
#include "tools/common/error.h"

namespace trommel::bench {
namespace {

void AppendToList(std::vector<std::string>& environment,
                  const std::string& name, const std::string& item) {
  for (std::string& variable : environment) {
    if (variable.rfind(name + "=", 0) != 0) continue;
    variable += (variable.back() == '=' ? "" : ":") + item;
    return;
  }
  environment.push_back(name + "=" + item);
}

std::vector<std::string> EnvironmentWith(
    const std::optional<std::string>& library) {
  std::vector<std::string> environment;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    environment.emplace_back(*variable);
  }
  if (!library) return environment;
  std::filesystem::path path = std::filesystem::absolute(*library);
  // LD_PRELOAD splits at spaces, and LD_LIBRARY_PATH does not.
  if (path.native().find(' ') != std::string::npos) {
    AppendToList(environment, "LD_LIBRARY_PATH", path.parent_path());
    path = path.filename();
  }
  AppendToList(environment, "LD_PRELOAD", path);
  return environment;
}

std::vector<char*> NullTerminated(const std::vector<std::string>& strings) {
  std::vector<char*> pointers(strings.size() + 1);
  std::transform(strings.begin(), strings.end(), pointers.begin(),
                 [](const auto& one) { return const_cast<char*>(one.data()); });
  return pointers;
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

std::string RunPreloaded(const std::vector<std::string>& command,
                         const std::optional<std::string>& library,
                         const WorkDir& work_dir) {
  const std::string out_path = work_dir.PathOf("stdout");
  const std::string err_path = work_dir.PathOf("stderr");
  const std::vector<std::string> environment = EnvironmentWith(library);
  constexpr int kReplace = O_WRONLY | O_CREAT | O_TRUNC;
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, out_path.c_str(),
                                   kReplace, 0666);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, err_path.c_str(),
                                   kReplace, 0666);
  pid_t child = 0;
  const int error = posix_spawnp(&child, command[0].c_str(), &files, nullptr,
                                 NullTerminated(command).data(),
                                 NullTerminated(environment).data());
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
