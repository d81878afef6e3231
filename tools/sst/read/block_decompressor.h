// Undoes the compression of a table's blocks.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "tools/common/error.h"

namespace trommel::tools::sst {

// The block's checksum is right, so the file is not corrupt.
class UnknownCompression : public Error {
 public:
  explicit UnknownCompression(uint8_t type);
};

class BlockDecompressor {
 public:
  // `dictionary` may be empty.
  BlockDecompressor(uint32_t format_version, std::string dictionary);
  ~BlockDecompressor();

  // `type` is the byte after the block. The result is `stored` itself, or is
  // valid until the next call. Throws Error.
  std::string_view Decompress(uint8_t type, std::string_view stored);

 private:
  struct ZstdState;

  // Returns false if `input` is invalid, or needs more than `capacity` bytes.
  bool Expand(uint8_t type, std::string_view input, size_t capacity);
  size_t ExpandZstd(std::string_view input);

  const bool sizes_are_stored_;
  const std::string dictionary_;
  std::unique_ptr<ZstdState> zstd_;
  std::string output_;
};

}  // namespace trommel::tools::sst
