// The table of filter kinds that an SST can hold.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "core/block/hash_list.h"
#include "core/block/reader.h"

namespace trommel::block {

// What a kind builds: a block without its trailer.
struct Payload {
  // Allocates `bytes` uninitialised bytes, and `suffix_bytes` more after them.
  Payload(size_t bytes, size_t suffix_bytes)
      : data(new char[bytes + suffix_bytes]), size(bytes) {}

  std::unique_ptr<char[]> data;
  size_t size;
  // The kind's own byte in the trailer.
  uint8_t parameter = 0;
};

struct Kind {
  std::string_view name;
  // Stored in the trailer: never reused.
  uint8_t id;
  // The layout that `build` writes.
  uint8_t version;
  // With fewer bits than this, the block is built as a Bloom filter.
  double min_bits_per_key;
  // More bits than this buy nothing.
  double max_bits_per_key;

  // Builds from at least one hash, however many repeat, and fails only by
  // std::bad_alloc. The payload has at most `bytes` bytes and as nearly that
  // many as the layout allows; more only if no smaller filter of this kind
  // holds these hashes. `suffix_bytes` is passed on to Payload.
  Payload (*build)(HashList hashes, size_t bytes, size_t suffix_bytes);

  // O(1). Null if the payload is impossible.
  std::unique_ptr<Reader> (*open)(std::string_view payload, uint8_t parameter);

  // The model: the false-positive rate of a payload built with these arguments
  // from distinct keys. Cheap, and never rising with `bytes`.
  double (*fp_rate)(size_t entries, size_t bytes);
};

const std::vector<const Kind*>& Kinds();

// Null if there is no such kind.
const Kind* FindKind(std::string_view name);
const Kind* FindKindById(uint8_t id);

}  // namespace trommel::block
