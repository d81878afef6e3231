// The one reader of key files.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "tools/common/byte_source.h"
#include "tools/common/error.h"
#include "tools/common/line_shapes.h"

namespace trommel::tools {

enum class KeyFormat {
  // One key per line. Empty lines are skipped.
  kLines,
  // One key per line, as DecodeHex takes it.
  kHex,
  // Each key ends in a zero byte, and no other byte is special.
  kZeroTerminated,
};

// Streams keys in constant memory. Every call may throw Error. At the end, it
// warns if a LineShape prevails.
class KeyReader {
 public:
  static constexpr size_t kMaxLineBytes = size_t{1} << 20;
  static constexpr size_t kBatchKeys = 1024;

  // "-" is standard input.
  KeyReader(const std::string& path, KeyFormat format);
  KeyReader(std::unique_ptr<ByteSource> source, KeyFormat format);

  // Both return false at the end. Keys are valid until the next call. A batch
  // holds what has arrived, so a slow pipe is not kept waiting.
  bool Next(std::string_view& key);
  bool NextBatch(std::vector<std::string_view>& keys);

  const std::string& name() const { return source_->name(); }
  // Of the last key, from 1.
  uint64_t line() const { return line_; }

  // Spaces and quotation marks around a key are part of it, which is seldom
  // meant. The reader warns once, at the second such key; or after this call,
  // which is for keys that go into a filter, at the first.
  void WarnOfAnyWrappedKey() { wrapped_keys_until_warning_ = 1; }

  // For a caller that takes a part of each line as the key, and checks that.
  void LeaveKeysUnchecked() { checks_keys_ = false; }
  void CheckKey(std::string_view key);

  // An error that names the file and the line of the last key.
  Error ErrorAtLine(std::string_view cause) const;

 private:
  bool NextBuffered(std::string_view& key);
  char* FindLineEnd();
  bool Refill();
  void CheckText(std::string_view line);
  void WarnOfLineShape();
  std::string Where() const;

  std::unique_ptr<ByteSource> source_;
  KeyFormat format_;
  std::vector<char> buffer_;
  // The bytes not yet split into lines.
  char* next_;
  char* end_;
  // The next of each line ending at or after `next_`, unless before it.
  char* terminator_;
  char* carriage_return_;
  bool after_carriage_return_ = false;
  bool ended_ = false;
  bool needs_text_check_ = false;
  bool warned_ = false;
  bool checks_keys_ = true;
  bool warned_of_blank_ = false;
  uint64_t wrapped_keys_until_warning_ = 2;
  uint64_t line_ = 0;
  LineShapeTally shapes_;
};

// Whether `text` begins and ends with a quotation mark.
bool IsQuoted(std::string_view text);

// Whether `line` has nothing but spaces and tabs.
bool IsBlank(std::string_view line);

// Appends `key` and its terminator, as KeyReader would read them back.
void AppendKey(std::string_view key, KeyFormat format, std::string& out);

}  // namespace trommel::tools
