#include "tools/common/key_reader.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "tools/common/console.h"
#include "tools/common/escape.h"
#include "tools/common/hex.h"

namespace trommel::tools {
namespace {

// Small enough that keys are still in cache when they are hashed.
constexpr size_t kReadBytes = size_t{1} << 17;

char* FindByte(char* begin, char* end, char byte) {
  void* found = std::memchr(begin, byte, end - begin);
  return found != nullptr ? static_cast<char*>(found) : end;
}

bool IsSpace(char c) { return c == ' ' || c == '\t'; }

bool IsAsciiText(char* begin, char* end) {
  uint64_t bits = 0;
  const char* at = begin;
  for (uint64_t word = 0; end - at >= 8; at += 8) {
    std::memcpy(&word, at, 8);
    bits |= word;
  }
  for (; at < end; ++at) bits |= static_cast<unsigned char>(*at);
  return (bits & 0x8080808080808080) == 0 && FindByte(begin, end, '\0') == end;
}

// Read as lines, these would give a filter of garbage that loses every key.
void RefuseOtherContainers(ByteSource& source) {
  constexpr std::pair<std::string_view, std::string_view> kContainers[] = {
      {"\x1F\x8B\x08", "gzip data; pipe it in with zcat"},
      {"\xFD\x37zXZ", "xz data; pipe it in with xzcat"},
      {"\x04\x22\x4D\x18", "LZ4 data; pipe it in with lz4cat"},
      {"PK\x03\x04", "a zip archive or spreadsheet; save the keys as text"}};
  const auto refuse = [&](std::string_view advice) {
    throw Error(source.name() +
                ": key files are plain or zstd-compressed, and this is " +
                std::string(advice));
  };
  for (const auto& [magic, advice] : kContainers) {
    if (source.StartsWith(magic)) refuse(advice);
  }
  // Its fourth byte is the level of compression.
  if (source.StartsWith("BZh") && source.Peek(10).find("1AY&SY") == 4) {
    refuse("bzip2 data; pipe it in with bzcat");
  }
}

std::string WhyNotHex(std::string_view line) {
  const LineShape shape = ShapeOfLine(line);
  if (shape == LineShape::kPlain) return std::string(kNotHex);
  return "not hexadecimal; it looks like " +
         std::string(DescribeLineShape(shape));
}

}  // namespace

KeyReader::KeyReader(const std::string& path, KeyFormat format)
    : KeyReader(OpenFile(path), format) {}

KeyReader::KeyReader(std::unique_ptr<ByteSource> source, KeyFormat format)
    : source_(Decompressed(std::move(source))),
      format_(format),
      buffer_(kMaxLineBytes + kReadBytes),
      next_(buffer_.data()),
      end_(next_),
      terminator_(next_),
      carriage_return_(next_) {
  RefuseOtherContainers(*source_);
  if (format != KeyFormat::kZeroTerminated) {
    source_ = DecodedText(std::move(source_));
  }
}

bool KeyReader::Next(std::string_view& key) {
  while (!NextBuffered(key)) {
    if (!Refill()) {
      WarnOfLineShape();
      return false;
    }
  }
  return true;
}

bool KeyReader::NextBatch(std::vector<std::string_view>& keys) {
  keys.resize(kBatchKeys);
  size_t count = Next(keys[0]) ? 1 : 0;
  while (count > 0 && count < kBatchKeys && NextBuffered(keys[count])) ++count;
  keys.resize(count);
  return count > 0;
}

Error KeyReader::ErrorAtLine(std::string_view cause) const {
  return Error{Where() + std::string(cause)};
}

std::string KeyReader::Where() const {
  return name() +
         (format_ == KeyFormat::kZeroTerminated ? ": key " : ": line ") +
         std::to_string(line_) + ": ";
}

// Remembering both positions keeps the search linear when one never occurs.
char* KeyReader::FindLineEnd() {
  if (format_ == KeyFormat::kZeroTerminated) return FindByte(next_, end_, '\0');
  if (terminator_ < next_) terminator_ = FindByte(next_, end_, '\n');
  if (carriage_return_ < next_) carriage_return_ = FindByte(next_, end_, '\r');
  return std::min(terminator_, carriage_return_);
}

bool KeyReader::NextBuffered(std::string_view& key) {
  while (next_ != end_) {
    if (std::exchange(after_carriage_return_, false) && *next_ == '\n') {
      ++next_;
      continue;
    }
    char* const begin = next_;
    char* const line_end = FindLineEnd();
    key = std::string_view(begin, line_end - begin);
    if (key.size() > kMaxLineBytes) {
      ++line_;
      throw ErrorAtLine(
          "longer than the limit of 1 MiB; keys go one on a line, or end in a "
          "zero byte with -0");
    }
    if (line_end == end_ && !ended_) return false;
    ++line_;
    after_carriage_return_ = line_end != end_ && *line_end == '\r';
    next_ = std::min(line_end + 1, end_);

    if (format_ == KeyFormat::kZeroTerminated) return true;
    if (format_ == KeyFormat::kLines) {
      if (key.empty()) continue;
      if (needs_text_check_) CheckText(key);
      if (checks_keys_) CheckKey(key);
      return true;
    }
    if (IsBlank(key)) continue;
    const auto decoded = DecodeHex(key, begin);
    if (!decoded) throw ErrorAtLine(WhyNotHex(key));
    key = *decoded;
    return true;
  }
  return false;
}

bool KeyReader::Refill() {
  if (ended_) return false;
  const size_t kept = end_ - next_;
  next_ = static_cast<char*>(std::memmove(buffer_.data(), next_, kept));
  char* const fresh = next_ + kept;
  end_ = fresh + source_->Read(fresh, kReadBytes);
  ended_ = end_ == fresh;
  terminator_ = FindByte(fresh, end_, '\n');
  carriage_return_ = FindByte(fresh, end_, '\r');
  needs_text_check_ =
      format_ == KeyFormat::kLines && !warned_ && !IsAsciiText(next_, end_);
  return true;
}

void KeyReader::CheckText(std::string_view line) {
  if (line.find('\0') != std::string_view::npos) {
    Warn(Where() +
         "has a zero byte, so this is not UTF-8 text; keys are taken as bytes. "
         "Convert UTF-16 with iconv, and use -0 or --hex for binary keys");
  } else if (!IsUtf8(line)) {
    Warn(Where() +
         "not UTF-8; keys are taken as bytes, and will not match the same text "
         "in UTF-8. Convert it with iconv, or use --hex for binary keys");
  } else {
    return;
  }
  warned_ = true;
  needs_text_check_ = false;
}

// Skipping or trimming such a key could lose it.
void KeyReader::CheckKey(std::string_view key) {
  if (key.empty()) return;
  shapes_.Add(key);
  const bool has_space = IsSpace(key.front()) || IsSpace(key.back());
  if (!has_space && !IsQuoted(key)) return;
  if (IsBlank(key)) {
    if (std::exchange(warned_of_blank_, true)) return;
    Warn(Where() +
         "has only spaces, and is taken as a key because spaces count");
  } else if (wrapped_keys_until_warning_ > 0 &&
             --wrapped_keys_until_warning_ == 0) {
    Warn(Where() +
         (has_space ? "the key begins or ends with a space or a tab"
                    : "the key is in quotation marks") +
         ", and will not match the same text without; remove them unless they "
         "are meant");
  }
}

void KeyReader::WarnOfLineShape() {
  const LineShape shape = std::exchange(shapes_, {}).Prevailing();
  // A caller that splits its lines has taken the key's column already.
  if (shape == LineShape::kPlain ||
      (!checks_keys_ && shape != LineShape::kHex)) {
    return;
  }
  Warn(name() +
       ": the keys were taken as they stand, but the lines look like " +
       std::string(DescribeLineShape(shape)));
}

bool IsQuoted(std::string_view text) {
  return text.size() >= 2 && text.front() == '"' && text.back() == '"';
}

bool IsBlank(std::string_view line) {
  return std::all_of(line.begin(), line.end(), IsSpace);
}

void AppendKey(std::string_view key, KeyFormat format, std::string& out) {
  if (format == KeyFormat::kHex) {
    out += key.empty() ? "0x" : EncodeHex(key);
  } else {
    out += key;
  }
  out += format == KeyFormat::kZeroTerminated ? '\0' : '\n';
}

}  // namespace trommel::tools
