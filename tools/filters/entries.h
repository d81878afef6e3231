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

// Each of the other vectors is empty, or has an element for each key.
struct Entries {
  std::vector<Key> keys;
  // For the invertible table, which stores the keys themselves.
  std::vector<std::string> texts = {};
  // For the value map.
  std::vector<uint64_t> values = {};
  std::vector<uint64_t> lines = {};
};

class EntryReader {
 public:
  EntryReader(const KeyFile& file, FilterType type, bool keeps_lines = false);

  // `count` entries, or all that are left.
  Entries Read(size_t count = SIZE_MAX);

  const std::string& name() const { return reader_.name(); }

 private:
  void AddKeyAndValue(std::string_view line, Entries& entries) const;

  const FilterType type_;
  const bool keeps_lines_;
  const bool is_hex_;
  KeyReader reader_;
  ProgressBar progress_;
};

// Keeps the first entry of each key, in order.
void DropRepeats(Entries& entries);

}  // namespace trommel::tools
