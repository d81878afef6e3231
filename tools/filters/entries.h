// What a key file holds, in the form that a kind of filter takes it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "tools/common/key_reader.h"
#include "tools/common/progress.h"
#include "trommel/filter.h"

namespace trommel::tools {

struct KeyFile {
  std::string path;
  KeyFormat format = KeyFormat::kLines;
};

// What a kind needs of each line.
enum class EntryForm {
  kHash,
  // The key's own bytes too.
  kText,
  // A line is a key, a tab and a number.
  kValue,
};

// Each of the other vectors is empty, or has an element for each key.
struct Entries {
  std::vector<Key> keys;
  std::vector<std::string> texts = {};
  std::vector<uint64_t> values = {};
  // Where the key first came, for error messages.
  std::vector<uint64_t> lines = {};
  // How many lines have the key. If this is empty, each entry is one copy.
  std::vector<uint64_t> copies = {};
};

class KeyEntryReader {
 public:
  // Lines are always kept for the forms other than kHash.
  KeyEntryReader(const KeyFile& file, EntryForm form, bool keeps_lines = false);

  // The next few thousand lines, repeats and all. Empty at the end.
  Entries ReadBatch();

  // One entry for each key that is left, in the order that they first come.
  // Memory follows the distinct keys. A key with two values is an Error.
  Entries ReadDistinct(bool counts_copies = false);

  const std::string& name() const { return reader_.name(); }
  uint64_t keys_read() const { return keys_read_; }

 private:
  void AddKeyAndValue(std::string_view line, Entries& entries);

  const EntryForm form_;
  const bool keeps_lines_;
  const bool is_hex_;
  KeyReader reader_;
  ProgressBar progress_;
  uint64_t keys_read_ = 0;
};

}  // namespace trommel::tools
