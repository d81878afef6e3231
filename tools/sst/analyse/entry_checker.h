// Puts each key and prefix of a file to the filters that RocksDB would ask.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "tools/sst/analyse/verify.h"
#include "tools/sst/read/prefix_extractor.h"
#include "tools/sst/read/table_file.h"

namespace trommel::tools::sst {

class EntryChecker {
 public:
  // `prefix_of` may be empty.
  EntryChecker(const TableFile& table, PrefixOf prefix_of,
               FileVerdict& verdict);

  // Takes the file's entries in order.
  void Check(std::string_view entry);
  // Completes the verdict for the entries so far.
  void Flush();

 private:
  // Copies of keys, or of prefixes, that wait to be probed together.
  struct Batch {
    void Add(std::string_view bytes);

    std::array<std::string, FilterBlock::kMaxBatch> buffers;
    std::array<std::string_view, FilterBlock::kMaxBatch> items;
    size_t count = 0;
    // Valid until the next Add.
    std::optional<std::string_view> latest;
  };

  // Returns whether that is another filter than before.
  bool MoveTo(const Position& position);
  void Add(std::string_view key, bool is_new_key, bool in_new_partition);
  void CheckSeekTo(std::string_view prefix);
  void Probe(Batch& batch, bool are_prefixes);

  const TableFile& table_;
  const KeyOrder& order_;
  const PrefixOf prefix_of_;
  FileVerdict& verdict_;
  size_t filter_ = 0;
  Batch keys_;
  Batch prefixes_;
};

}  // namespace trommel::tools::sst
