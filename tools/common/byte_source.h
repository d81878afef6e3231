// Streams of bytes: files, and the decoders stacked on them.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

namespace trommel::tools {

class ByteSource {
 public:
  explicit ByteSource(std::string name);
  virtual ~ByteSource() = default;

  // For messages.
  const std::string& name() const { return name_; }

  // Waits for at least one byte, and returns 0 only at the end. Throws Error.
  size_t Read(char* to, size_t capacity);
  std::string ReadAll();

  // The next `count` bytes, or all that are left. Consumes nothing.
  std::string_view Peek(size_t count);
  // Consumes nothing, and waits for no more bytes than the answer needs.
  bool StartsWith(std::string_view prefix);
  // Consumes `prefix` if it comes next.
  bool Skip(std::string_view prefix);

 private:
  virtual size_t Produce(char* to, size_t capacity) = 0;

  std::string name_;
  std::string peeked_;
  bool ended_ = false;
};

// "-" is standard input, which can be opened once.
std::unique_ptr<ByteSource> OpenFile(const std::string& path);

// Decompresses `source` if it is zstd, and otherwise returns it.
std::unique_ptr<ByteSource> Decompressed(std::unique_ptr<ByteSource> source);

// Drops a byte-order mark, and turns UTF-16 that has one into UTF-8.
std::unique_ptr<ByteSource> DecodedText(std::unique_ptr<ByteSource> source);

}  // namespace trommel::tools
