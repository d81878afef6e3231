#include "plugin/filter/delimiter_extractor.h"

#include <charconv>
#include <cstdint>

namespace trommel::plugin {
namespace {

constexpr std::string_view kExtractorIdStart = "trommel.delimiter:";

}  // namespace

// Always in hex, since option strings give many characters a meaning.
DelimiterExtractor::DelimiterExtractor(char delimiter)
    : delimiter_(delimiter),
      id_(std::string(kExtractorIdStart) + "0x" +
          rocksdb::Slice(&delimiter, 1).ToString(/*hex=*/true)) {}

std::optional<char> DelimiterExtractor::ParseId(std::string_view id) {
  if (id.substr(0, kExtractorIdStart.size()) != kExtractorIdStart) {
    return std::nullopt;
  }
  id.remove_prefix(kExtractorIdStart.size());
  if (id.size() == 1) return id.front();
  if (id.size() != 4 || id.substr(0, 2) != "0x") return std::nullopt;
  uint8_t byte = 0;
  const char* end = id.data() + id.size();
  if (std::from_chars(id.data() + 2, end, byte, 16).ptr != end) {
    return std::nullopt;
  }
  return static_cast<char>(byte);
}

bool DelimiterExtractor::InDomain(const rocksdb::Slice& key) const {
  return FindDelimiter(key) != std::string_view::npos;
}

rocksdb::Slice DelimiterExtractor::Transform(const rocksdb::Slice& key) const {
  const size_t at = FindDelimiter(key);
  // Some callers, such as the hash memtables, do not ask InDomain first.
  if (at == std::string_view::npos) return key;
  return {key.data(), at + 1};
}

}  // namespace trommel::plugin
