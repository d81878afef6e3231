#include "tools/filters/filter_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>

#include "tools/common/byte_source.h"
#include "tools/common/error.h"
#include "tools/common/output_file.h"
#include "tools/filters/describe.h"
#include "tools/filters/explained.h"

namespace trommel::tools {
namespace {

bool BeginsAsFilterFile(ByteSource& source) {
  return IsFilterFile(source.Peek(8));
}

bool IsRegularFile(const std::string& path, struct stat& status) {
  return path != "-" && stat(path.c_str(), &status) == 0 &&
         S_ISREG(status.st_mode);
}

}  // namespace

bool IsFilterFilePath(const std::string& path) {
  struct stat status;
  try {
    return IsRegularFile(path, status) && BeginsAsFilterFile(*OpenFile(path));
  } catch (const Error&) {
    return false;
  }
}

LoadedFilter LoadFilterFile(const std::string& path) {
  const std::unique_ptr<ByteSource> source = OpenFile(path);
  if (!BeginsAsFilterFile(*source)) {
    throw Error(source->name() +
                ": not a filter file; 'trommel build' makes one from keys");
  }
  return WithinMemory(
      source->name(),
      "while loading it, which takes twice the filter's size; free some "
      "memory, or build smaller filters",
      [&] {
        const std::string bytes = source->ReadAll();
        return LoadedFilter{
            Explained(source->name(), [&] { return LoadFilter(bytes); }),
            bytes.size()};
      });
}

WriteLock::WriteLock(const std::string& path) {
  // The writer before us replaces the file, so a lock counts only if its file
  // still has the name.
  struct stat named;
  struct stat locked;
  while (IsRegularFile(path, named)) {
    if (is_held() && fstat(file_.get(), &locked) == 0 &&
        locked.st_dev == named.st_dev && locked.st_ino == named.st_ino) {
      return;
    }
    file_ = FileDescriptor(open(path.c_str(), O_RDWR | O_CLOEXEC));
    if (!is_held()) throw SystemError(path, "open for writing");
    while (flock(file_.get(), LOCK_EX) != 0) {
      if (errno != EINTR) throw SystemError(path, "lock");
    }
  }
  file_ = FileDescriptor();
}

void CheckFilterOutput(const std::string& path) {
  if (IsStandardOutput(path) && isatty(STDOUT_FILENO) != 0) {
    throw Error(
        "a filter is binary; send it to a file or a pipe, not a terminal");
  }
  CheckWritable(path);
}

}  // namespace trommel::tools
