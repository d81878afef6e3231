// A self-describing filter block.
//
//   [payload] [note, note length]? [0] [magic] [kind] [version] [parameter]
//
// RocksDB's built-in reader takes the zero as "no probes: always maybe". The
// top bit of the kind byte says that a note is present: a few bytes that the
// writer keeps with the block, and that no probe depends on.
#pragma once

#include <cstddef>
#include <memory>
#include <string_view>
#include <vector>

#include "core/block/hash_list.h"
#include "core/block/kind.h"
#include "core/block/reader.h"

namespace trommel::block {

inline constexpr size_t kTrailerBytes = 5;
// RocksDB keeps a block's size in 32 bits.
inline constexpr size_t kMaxBlockBytes = 0xFFFF0000;

struct Block {
  std::string_view bytes() const { return {data.get(), size}; }

  std::unique_ptr<char[]> data;
  size_t size = 0;
};

// The size of a block, trailer included, that spends `bits_per_key`.
size_t BytesFor(size_t entries, double bits_per_key);

// Builds a block of at most `bytes` bytes, or the kind's smallest if that is
// larger. `note` has under 256 bytes. Fails only by std::bad_alloc.
Block Build(const Kind& kind, HashList hashes, size_t bytes,
            std::string_view note = {});

// A block that answers "maybe" to every key. Static storage.
std::string_view AlwaysMaybe();

// The rate that the model predicts for Build with distinct keys.
double FpRate(const Kind& kind, size_t entries, size_t bytes);

// The smallest block with a modelled rate of at most `fp_rate`, or the largest
// useful one if the kind cannot reach that.
size_t BytesForFpRate(const Kind& kind, size_t entries, double fp_rate);

// The kind with the lowest modelled rate in this space.
const Kind& BestKind(size_t entries, size_t bytes);

// Whether the block ends in Trommel's trailer, of any kind or version.
bool IsTrommelBlock(std::string_view block);

struct Opened {
  // Never null. In any doubt about the block, it always answers "maybe".
  std::unique_ptr<Reader> reader;
  // Null if the reader is such a stand-in; `doubt` then says why.
  const Kind* kind = nullptr;
  std::string_view doubt;
  std::string_view note;
};

// O(1). The result borrows `block`.
Opened Open(std::string_view block,
            const std::vector<const Kind*>& kinds = Kinds());

}  // namespace trommel::block
