#include "tools/filters/entries.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

#include "core/base/hash.h"
#include "tools/common/hex.h"
#include "tools/filters/distinct_entries.h"

namespace trommel::tools {
namespace {

// A field as CSV writers quote it, with its own quotation marks doubled.
std::string Unquoted(std::string_view field) {
  std::string text;
  for (size_t i = 1; i + 1 < field.size(); ++i) {
    text += field[i];
    if (field[i] == '"' && field[i + 1] == '"') ++i;
  }
  return text;
}

// Takes "12.0" and "12.00", as spreadsheets write them. "12.000" and "12,000"
// mean different numbers in different countries, and "1.2E+04" may be rounded.
std::optional<uint64_t> ParseValue(std::string_view text) {
  uint64_t value = 0;
  const auto parsed =
      std::from_chars(text.data(), text.data() + text.size(), value);
  const std::string_view rest = text.substr(parsed.ptr - text.data());
  const bool is_whole = rest.empty() || rest == ".0" || rest == ".00";
  return parsed.ec == std::errc() && is_whole ? std::optional(value)
                                              : std::nullopt;
}

// In a value map's input, only the part before the tab is hexadecimal.
KeyFormat LineFormat(KeyFormat format, EntryForm form) {
  return form == EntryForm::kValue && format == KeyFormat::kHex
             ? KeyFormat::kLines
             : format;
}

}  // namespace

KeyEntryReader::KeyEntryReader(const KeyFile& file, EntryForm form,
                               bool keeps_lines)
    : form_(form),
      keeps_lines_(keeps_lines || form != EntryForm::kHash),
      is_hex_(file.format == KeyFormat::kHex),
      reader_(file.path, LineFormat(file.format, form)),
      progress_("keys read from " + name(), 0) {
  reader_.WarnOfAnyWrappedKey();
  if (form == EntryForm::kValue) reader_.LeaveKeysUnchecked();
}

Entries KeyEntryReader::ReadBatch() {
  constexpr size_t kBatchKeys = 4096;
  // Long keys end a batch early.
  constexpr size_t kBatchTextBytes = size_t{1} << 20;
  Entries entries;
  size_t text_bytes = 0;
  std::string_view line;
  while (entries.keys.size() < kBatchKeys && text_bytes < kBatchTextBytes &&
         reader_.Next(line)) {
    if (form_ == EntryForm::kValue) {
      if (IsBlank(line)) continue;
      AddKeyAndValue(line, entries);
    } else {
      entries.keys.push_back(Key::FromHash(HashKey(line)));
    }
    if (form_ == EntryForm::kText) {
      text_bytes += entries.texts.emplace_back(line).size();
    }
    if (keeps_lines_) entries.lines.push_back(reader_.line());
  }
  keys_read_ += entries.keys.size();
  progress_.Advance(entries.keys.size());
  return entries;
}

Entries KeyEntryReader::ReadDistinct(bool counts_copies) {
  DistinctEntries all(name(), counts_copies);
  for (Entries batch = ReadBatch(); !batch.keys.empty(); batch = ReadBatch()) {
    all.Append(std::move(batch));
  }
  return all.Finish();
}

void KeyEntryReader::AddKeyAndValue(std::string_view line, Entries& entries) {
  const size_t tab = line.find('\t');
  if (tab == std::string_view::npos) {
    throw reader_.ErrorAtLine(
        "no tab; a value-map takes a key, a tab and a whole number, so save "
        "the "
        "file as tab-separated, with no title");
  }
  std::string_view key = line.substr(0, tab);
  std::string_view number = line.substr(tab + 1);
  number.remove_prefix(std::min(number.find_first_not_of(' '), number.size()));
  number = number.substr(0, number.find_last_not_of(" \t") + 1);
  // Quotation marks around the number show that the key's are not its own.
  std::string unquoted_key;
  if (IsQuoted(number)) {
    number = number.substr(1, number.size() - 2);
    if (IsQuoted(key)) key = unquoted_key = Unquoted(key);
  }
  const std::optional<uint64_t> value = ParseValue(number);
  if (!value) {
    throw reader_.ErrorAtLine(fmt::format(
        "the value '{}' is not a whole number from 0 to 2^64 - 1; {}",
        number.substr(0, 40),
        reader_.line() == 1 && number.find_first_of("0123456789") != 0
            ? "if this line is a header, remove it"
            : "write it in digits, with no separator or exponent"));
  }
  if (is_hex_) {
    const auto decoded = DecodeHex(key);
    if (!decoded) throw reader_.ErrorAtLine(kNotHex);
    entries.keys.emplace_back(*decoded);
  } else {
    reader_.CheckKey(key);
    entries.keys.emplace_back(key);
  }
  entries.values.push_back(*value);
}

}  // namespace trommel::tools
