// The checksums of RocksDB's files.
#pragma once

#include <cstdint>
#include <string_view>

namespace trommel::plugin {

// The values are those that a table's footer stores.
enum class ChecksumType : uint8_t { kNone, kCrc32c, kXxh32, kXxh64, kXxh3 };

uint32_t MaskedCrc32c(std::string_view bytes);

// `bytes` is not empty. The result is 0 for kNone.
uint32_t TableChecksum(ChecksumType type, std::string_view bytes);

}  // namespace trommel::plugin
