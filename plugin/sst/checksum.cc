#include "plugin/sst/checksum.h"

#include <rocksdb/file_checksum.h>

#include "core/base/bytes.h"
#include "core/base/hash.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

uint32_t MaskedCrc32c(std::string_view bytes) {
  const auto crc32c =
      rocksdb::GetFileChecksumGenCrc32cFactory()->CreateFileChecksumGenerator(
          {});
  crc32c->Update(bytes.data(), bytes.size());
  crc32c->Finalize();
  const uint32_t crc =
      __builtin_bswap32(Load<uint32_t>(crc32c->GetChecksum().data()));
  return ((crc >> 15) | (crc << 17)) + 0xA282EAD8;
}

uint32_t TableChecksum(ChecksumType type, std::string_view bytes) {
  switch (type) {
    case ChecksumType::kCrc32c:
      return MaskedCrc32c(bytes);
    case ChecksumType::kXxh32:
      return XXH32(bytes.data(), bytes.size(), 0);
    case ChecksumType::kXxh64:
      return static_cast<uint32_t>(XXH64(bytes.data(), bytes.size(), 0));
    case ChecksumType::kXxh3:
      // The last byte is mixed in after the others are hashed.
      return static_cast<uint32_t>(
                 XXH3_64bits(bytes.data(), bytes.size() - 1)) ^
             (static_cast<uint8_t>(bytes.back()) * 0x6B9083D9U);
    case ChecksumType::kNone:
      break;
  }
  return 0;
}

}  // namespace trommel::plugin
