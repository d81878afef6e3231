#include "tools/common/byte_source.h"

#include <fcntl.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "tools/common/error.h"
#include "tools/common/file_descriptor.h"

namespace trommel::tools {
namespace {

class FileSource : public ByteSource {
 public:
  FileSource(std::string name, FileDescriptor file)
      : ByteSource(std::move(name)), file_(std::move(file)) {}

 private:
  size_t Produce(char* to, size_t capacity) override {
    for (;;) {
      const ssize_t count = read(file_.get(), to, capacity);
      if (count >= 0) return count;
      if (errno != EINTR) throw SystemError(name(), "read");
    }
  }

  FileDescriptor file_;
};

}  // namespace

ByteSource::ByteSource(std::string name) : name_(std::move(name)) {}

size_t ByteSource::Read(char* to, size_t capacity) {
  if (!peeked_.empty()) {
    const size_t count = peeked_.copy(to, capacity);
    peeked_.erase(0, count);
    return count;
  }
  // A terminal would wait for more after its end-of-file.
  const size_t count = ended_ ? 0 : Produce(to, capacity);
  ended_ = count == 0;
  return count;
}

std::string ByteSource::ReadAll() {
  std::string all;
  std::string chunk(size_t{1} << 16, '\0');
  while (const size_t count = Read(chunk.data(), chunk.size())) {
    all.append(chunk, 0, count);
  }
  return all;
}

std::string_view ByteSource::Peek(size_t count) {
  while (peeked_.size() < count && !ended_) {
    char byte = 0;
    ended_ = Produce(&byte, 1) == 0;
    if (!ended_) peeked_ += byte;
  }
  return {peeked_.data(), std::min(count, peeked_.size())};
}

bool ByteSource::StartsWith(std::string_view prefix) {
  for (size_t count = 1; count <= prefix.size(); ++count) {
    if (Peek(count) != prefix.substr(0, count)) return false;
  }
  return true;
}

bool ByteSource::Skip(std::string_view prefix) {
  if (!StartsWith(prefix)) return false;
  peeked_.erase(0, prefix.size());
  return true;
}

std::unique_ptr<ByteSource> OpenFile(const std::string& path) {
  static bool input_is_taken = false;
  const bool is_input = path == "-";
  if (is_input && std::exchange(input_is_taken, true)) {
    throw Error("standard input can be read only once; name a file for one -");
  }
  std::string name = is_input ? "standard input" : path;
  FileDescriptor file(is_input ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 3)
                               : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file.is_open()) throw SystemError(name, "open");
  return std::make_unique<FileSource>(std::move(name), std::move(file));
}

}  // namespace trommel::tools
