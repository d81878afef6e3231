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

// O(1). Null if the payload is impossible.
using OpenFunction = std::unique_ptr<Reader> (*)(std::string_view payload,
                                                 uint8_t parameter);

// A layout that a kind no longer writes, but that stored files still hold.
struct OlderVersion {
  uint8_t version;
  OpenFunction open;
  const OlderVersion* older = nullptr;
};

struct Kind {
  // Null if this release cannot read that version.
  OpenFunction OpenFunctionFor(uint8_t stored_version) const;

  std::string_view name;
  // Stored in the trailer: never reused.
  uint8_t id;
  // The layout that `build` writes and `open` reads. The first is 1.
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

  OpenFunction open;

  // The model: the false-positive rate of a payload built with these arguments
  // from distinct keys. Cheap, and never rising with `bytes`.
  double (*fp_rate)(size_t entries, size_t bytes);

  // Every earlier version, from the newest to the oldest.
  const OlderVersion* older = nullptr;
};

const std::vector<const Kind*>& Kinds();

// Null if there is no such kind.
const Kind* FindKind(std::string_view name);
const Kind* FindKindById(uint8_t id,
                         const std::vector<const Kind*>& kinds = Kinds());

}  // namespace trommel::block
