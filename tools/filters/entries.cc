#include "tools/filters/entries.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include "core/base/hash.h"
#include "tools/common/hex.h"

namespace trommel::tools {
namespace {

// A set of hashes, in a table that is at most two thirds full.
class SeenHashes {
 public:
  explicit SeenHashes(size_t most) : slots_(most + most / 2 + 1) {}

  void Prefetch(uint64_t hash) const {
    __builtin_prefetch(&slots_[Reduce(hash, slots_.size())]);
  }

  // False if it was there.
  bool Insert(uint64_t hash) {
    if (hash == 0) return !std::exchange(has_zero_, true);
    size_t at = Reduce(hash, slots_.size());
    while (slots_[at] != 0 && slots_[at] != hash) {
      if (++at == slots_.size()) at = 0;
    }
    return std::exchange(slots_[at], hash) == 0;
  }

 private:
  std::vector<uint64_t> slots_;
  bool has_zero_ = false;
};

template <typename T>
void KeepMarked(const std::vector<bool>& marks, std::vector<T>& column) {
  size_t kept = 0;
  for (size_t i = 0; i < column.size(); ++i) {
    if (marks[i]) std::swap(column[kept++], column[i]);
  }
  column.resize(kept);
}

// In a value map's input, only the part before the tab is hexadecimal.
KeyFormat LineFormat(KeyFormat format, FilterType type) {
  return type == FilterType::kValueMap && format == KeyFormat::kHex
             ? KeyFormat::kLines
             : format;
}

}  // namespace

EntryReader::EntryReader(const KeyFile& file, FilterType type, bool keeps_lines)
    : type_(type),
      keeps_lines_(keeps_lines || type == FilterType::kValueMap ||
                   type == FilterType::kInvertibleTable),
      is_hex_(file.format == KeyFormat::kHex),
      reader_(file.path, LineFormat(file.format, type)),
      progress_("keys read from " + name(), 0) {
  if (type == FilterType::kValueMap) reader_.StopWarningOfSpaces();
}

Entries EntryReader::Read(size_t count) {
  constexpr size_t kProgressKeys = 4096;
  Entries entries;
  std::string_view line;
  while (entries.keys.size() < count && reader_.Next(line)) {
    if (type_ == FilterType::kValueMap) {
      if (IsBlank(line)) continue;
      AddKeyAndValue(line, entries);
    } else {
      entries.keys.push_back(Key::FromHash(HashKey(line)));
    }
    if (type_ == FilterType::kInvertibleTable) entries.texts.emplace_back(line);
    if (keeps_lines_) entries.lines.push_back(reader_.line());
    if (entries.keys.size() % kProgressKeys == 0)
      progress_.Advance(kProgressKeys);
  }
  return entries;
}

void EntryReader::AddKeyAndValue(std::string_view line,
                                 Entries& entries) const {
  const size_t tab = line.find('\t');
  if (tab == std::string_view::npos) {
    throw reader_.ErrorAtLine(
        "no tab; a value-map takes a key, a tab and a whole number");
  }
  std::string_view number = line.substr(tab + 1);
  number.remove_prefix(std::min(number.find_first_not_of(' '), number.size()));
  number = number.substr(0, number.find_last_not_of(" \t") + 1);
  uint64_t value = 0;
  const char* const end = number.data() + number.size();
  const auto parsed = std::from_chars(number.data(), end, value);
  if (parsed.ec != std::errc() || parsed.ptr != end) {
    throw reader_.ErrorAtLine("the value '" +
                              std::string(number.substr(0, 40)) +
                              "' is not a whole number from 0 to 2^64 - 1");
  }
  const std::string_view key = line.substr(0, tab);
  const auto decoded = is_hex_ ? DecodeHex(key) : std::nullopt;
  if (is_hex_ && !decoded) throw reader_.ErrorAtLine(kNotHex);
  entries.keys.emplace_back(decoded ? *decoded : key);
  entries.values.push_back(value);
}

void DropRepeats(Entries& entries) {
  constexpr size_t kPrefetchDistance = 24;
  const std::vector<Key>& keys = entries.keys;
  SeenHashes seen(keys.size());
  std::vector<bool> is_first(keys.size());
  for (size_t i = 0; i < keys.size(); ++i) {
    if (i + kPrefetchDistance < keys.size()) {
      seen.Prefetch(keys[i + kPrefetchDistance].hash());
    }
    is_first[i] = seen.Insert(keys[i].hash());
  }
  KeepMarked(is_first, entries.keys);
  KeepMarked(is_first, entries.texts);
  KeepMarked(is_first, entries.values);
  KeepMarked(is_first, entries.lines);
}

}  // namespace trommel::tools
