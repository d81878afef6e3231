#include "tools/sst/read/entry_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace trommel::tools::sst {

IndexDecoder::IndexDecoder(const BlockFile& file, const KeyOrder& order)
    : order_(order),
      delta_encoded_(file.properties().Number("index.value.is.delta.encoded") >
                     0U),
      has_user_keys_(file.properties().Number("index.key.is.user.key") > 0U) {}

std::vector<IndexEntry> IndexDecoder::Decode(std::string_view block,
                                             bool has_first_keys) const {
  std::vector<IndexEntry> entries;
  BlockHandle handle;
  for (plugin::BlockCursor cursor(block, !delta_encoded_); cursor.Next();) {
    plugin::FieldReader sized_value(cursor.value(), plugin::kUndecodableBlock);
    plugin::FieldReader& value = delta_encoded_ ? cursor.values() : sized_value;
    if (delta_encoded_ && cursor.shares_key()) {
      // The next block in the file, and its change of size in zigzag form.
      const uint64_t change = value.Varint();
      handle.offset += handle.size + BlockHandle::kTrailerBytes;
      handle.size += (change >> 1) ^ (0 - (change & 1));
    } else {
      handle = BlockHandle::Take(value);
    }
    if (has_first_keys) value.String();
    entries.push_back({std::string(cursor.key()), handle});
  }
  return entries;
}

EntryReader::EntryReader(BlockFile& file, const KeyOrder& order)
    : file_(file), order_(order), decoder_(file, order) {
  constexpr uint64_t kTwoLevels = 2;
  constexpr uint64_t kWithFirstKeys = 3;
  const auto type = file.properties().Number("block.based.table.index.type");
  index_ = decoder_.Decode(file.ReadTopLevelIndex(), type == kWithFirstKeys);
  if (type == kTwoLevels) {
    for (const IndexEntry& partition : std::exchange(index_, {})) {
      for (IndexEntry& entry :
           decoder_.Decode(file.ReadBlock(partition.handle, true))) {
        index_.push_back(std::move(entry));
      }
    }
  }
  for (size_t i = 1; order_.declared() && i < index_.size(); ++i) {
    CheckOrder(decoder_.EndOf(index_[i - 1]).key,
               decoder_.EndOf(index_[i]).key);
  }
}

// Flattened: a library function that is left out of line may be linked to an
// unoptimised copy from another target.
[[gnu::flatten]] void EntryReader::ForEachIn(size_t first, size_t end,
                                             const Visit& visit) {
  constexpr size_t kBlocksWorthReadingAhead = 16;
  const bool read_ahead = end - first >= kBlocksWorthReadingAhead;
  std::optional<std::string> previous_key;
  for (size_t i = first; i < end; ++i) {
    for (plugin::BlockCursor cursor(
             file_.ReadDataBlock(index_[i].handle, read_ahead));
         cursor.Next();) {
      if (order_.declared()) {
        const std::string_view key = order_.KeyOf(cursor.key());
        if (previous_key) CheckOrder(*previous_key, key);
        previous_key = key;
      }
      visit(cursor.key());
    }
  }
}

void EntryReader::CheckChecksums() {
  for (const IndexEntry& entry : index_) file_.ReadStored(entry.handle, true);
}

std::optional<std::string> EntryReader::First(
    std::optional<std::string_view> key) {
  const auto is_before = [&](std::string_view other) {
    return key && order_.Compare(other, *key) < 0;
  };
  const auto start = std::partition_point(
      index_.begin(), index_.end(), [&](const IndexEntry& entry) {
        return is_before(decoder_.EndOf(entry).key);
      });
  std::optional<std::string> first;
  for (size_t i = start - index_.begin(); !first && i < index_.size(); ++i) {
    ForEachIn(i, i + 1, [&](std::string_view entry) {
      if (!first && !is_before(order_.KeyOf(entry))) first = entry;
    });
  }
  return first;
}

void EntryReader::CheckOrder(std::string_view key,
                             std::string_view next_key) const {
  if (order_.Compare(key, next_key) <= 0) return;
  throw Error(fmt::format(
      "its keys are not in the order that --comparator declares for \"{}\"",
      order_.comparator()));
}

}  // namespace trommel::tools::sst
