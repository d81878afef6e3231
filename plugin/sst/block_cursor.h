// The entries of one uncompressed block.
//
//   block   [entries] [values]? [restart offsets] [hash index]?
//           [offset of the values]? [restart count and flags]
//   entry   [shared key bytes] [new key bytes] [value bytes]?
//           [offset of the value]? [new key] [value]?
//
// Where the values are kept apart, only an entry at a restart offset has the
// offset of its value.
#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "core/base/bytes.h"
#include "plugin/sst/field_reader.h"

namespace trommel::plugin {

inline constexpr char kUndecodableBlock[] =
    "a block cannot be decoded: a newer format than this release of trommel "
    "knows, or damage in a file without checksums";

struct BlockHandle {
  // After each block in the file: [compression type: 1] [checksum: 4].
  static constexpr size_t kTrailerBytes = 5;

  static BlockHandle Take(FieldReader& fields) {
    const uint64_t offset = fields.Varint();
    return {offset, fields.Varint()};
  }

  uint64_t offset = 0;
  uint64_t size = 0;
};

// Borrows the block. Every call may throw a std::runtime_error.
class BlockCursor {
 public:
  // Without `has_value_sizes`, the caller takes each value from values().
  explicit BlockCursor(std::string_view block, bool has_value_sizes = true);

  // Moves to the next entry, and returns false at the end.
  bool Next() {
    if (entries_.done()) return false;
    const bool has_value_offset = values_are_apart_ && PassRestart();
    shared_bytes_ = entries_.Varint();
    const uint64_t new_bytes = entries_.Varint();
    const uint64_t value_bytes = has_value_sizes_ ? entries_.Varint() : 0;
    if (has_value_offset) entries_.Varint();
    const std::string_view new_key = entries_.Bytes(new_bytes);
    if (shared_bytes_ > key_bytes_) throw std::runtime_error(kUndecodableBlock);
    key_bytes_ = shared_bytes_ + new_bytes;
    if (key_bytes_ > key_.size()) key_.resize(key_bytes_);
    std::memcpy(key_.data() + shared_bytes_, new_key.data(), new_bytes);
    value_ = values().Bytes(value_bytes);
    return true;
  }

  std::string_view key() const { return {key_.data(), key_bytes_}; }
  std::string_view value() const { return value_; }
  bool shares_key() const { return shared_bytes_ > 0; }
  FieldReader& values() { return values_are_apart_ ? values_ : entries_; }

 private:
  // Whether the next entry is at a restart offset.
  bool PassRestart();

  const char* start_;
  bool has_value_sizes_;
  bool values_are_apart_ = false;
  FieldReader entries_{{}, kUndecodableBlock};
  FieldReader values_{{}, kUndecodableBlock};
  std::string_view restarts_;
  std::string key_;
  size_t key_bytes_ = 0;
  uint64_t shared_bytes_ = 0;
  std::string_view value_;
};

}  // namespace trommel::plugin
