#include "tools/common/output_file.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdio>
#include <random>
#include <tuple>

#include "tools/common/console.h"
#include "tools/common/error.h"
#include "tools/common/file_descriptor.h"

namespace trommel::tools {
namespace {

std::string DirectoryWithSlash(const std::string& path) {
  const size_t slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

// Unlike realpath(), this also follows a link to a file that is yet to exist.
std::string FollowLinks(std::string path) {
  for (int depth = 0; depth < 40; ++depth) {
    std::string target(PATH_MAX, '\0');
    const ssize_t size = readlink(path.c_str(), target.data(), target.size());
    if (size <= 0) break;
    target.resize(size);
    if (target[0] != '/') target.insert(0, DirectoryWithSlash(path));
    path = target;
  }
  return path;
}

bool HaveOneInode(const struct stat& one, const struct stat& other) {
  return one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

void WriteAll(const FileDescriptor& file, std::string_view bytes,
              const std::string& path) {
  while (!bytes.empty()) {
    const ssize_t count = write(file.get(), bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) throw SystemError(path, "write");
    if (count > 0) bytes.remove_prefix(count);
  }
}

// A temporary name beside the output. Signals that would end the program wait
// until the name is gone again.
class TemporaryName {
 public:
  explicit TemporaryName(const std::string& directory)
      : path_(directory + ".trommel-" + std::to_string(getpid()) + "-" +
              std::to_string(std::random_device()())) {
    sigset_t signals;
    sigemptyset(&signals);
    for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGTERM}) {
      sigaddset(&signals, signal);
    }
    pthread_sigmask(SIG_BLOCK, &signals, &old_signals_);
  }
  TemporaryName(const TemporaryName&) = delete;
  TemporaryName& operator=(const TemporaryName&) = delete;
  ~TemporaryName() {
    unlink(path_.c_str());
    pthread_sigmask(SIG_SETMASK, &old_signals_, nullptr);
  }

  const char* c_str() const { return path_.c_str(); }

 private:
  std::string path_;
  sigset_t old_signals_;
};

void FillDurably(const FileDescriptor& file, std::string_view contents,
                 const std::string& path) {
  struct stat old;
  if (stat(path.c_str(), &old) == 0) {
    // Only root may give a file away, and some file systems have no modes.
    std::ignore = fchown(file.get(), -1, old.st_gid);
    std::ignore = fchown(file.get(), old.st_uid, -1);
    fchmod(file.get(), old.st_mode & 07777);
  }
  WriteAll(file, contents, path);
  if (fsync(file.get()) != 0) throw SystemError(path, "write");
}

void ReplaceRegularFile(const std::string& path, std::string_view contents) {
  const std::string target = FollowLinks(path);
  const std::string directory = DirectoryWithSlash(target);

  // A file with no name leaves nothing behind even after SIGKILL. Where the
  // system cannot make or link one, a named file takes its place.
  FileDescriptor file(
      open(directory.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666));
  if (file.is_open()) FillDurably(file, contents, path);
  const TemporaryName name(directory);
  const std::string handle = "/proc/self/fd/" + std::to_string(file.get());
  if (!file.is_open() || linkat(AT_FDCWD, handle.c_str(), AT_FDCWD,
                                name.c_str(), AT_SYMLINK_FOLLOW) != 0) {
    file = FileDescriptor(
        open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666));
    if (!file.is_open()) throw SystemError(path, "create");
    FillDurably(file, contents, path);
  }
  if (std::rename(name.c_str(), target.c_str()) != 0) {
    throw SystemError(path, "replace");
  }
  const FileDescriptor parent(open(directory.c_str(), O_RDONLY | O_CLOEXEC));
  if (parent.is_open()) fsync(parent.get());
}

}  // namespace

void WriteFile(const std::string& path, std::string_view contents) {
  CheckWritable(path);
  struct stat status;
  if (IsStandardOutput(path)) {
    Print(contents);
    FlushOutput();
  } else if (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) {
    const FileDescriptor file(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (!file.is_open()) throw SystemError(path, "open");
    WriteAll(file, contents, path);
  } else {
    ReplaceRegularFile(path, contents);
  }
}

void CheckWritable(const std::string& path) {
  if (path.empty()) throw Error("the name of the output file is empty");
  if (IsStandardOutput(path)) return;
  struct stat status;
  if (stat(path.c_str(), &status) == 0) {
    if (S_ISDIR(status.st_mode)) {
      throw Error(path + ": is a directory; name a file to write");
    }
    if (access(path.c_str(), W_OK) != 0) throw SystemError(path, "write");
    if (!S_ISREG(status.st_mode)) return;
  } else if (errno != ENOENT) {
    throw SystemError(path, "write");
  }
  const std::string directory = DirectoryWithSlash(FollowLinks(path));
  const std::string action = "create a file in " + directory;
  if (access(directory.c_str(), W_OK | X_OK) != 0) {
    throw SystemError(path, action);
  }
}

bool IsStandardOutput(const std::string& path) {
  struct stat named;
  struct stat output;
  return path == "-" ||
         (stat(path.c_str(), &named) == 0 &&
          fstat(STDOUT_FILENO, &output) == 0 && HaveOneInode(named, output));
}

bool IsSameFile(const std::string& path, const std::string& other_path) {
  struct stat one;
  struct stat other;
  return stat(path.c_str(), &one) == 0 &&
         stat(other_path.c_str(), &other) == 0 && HaveOneInode(one, other);
}

}  // namespace trommel::tools
