// The file is cut into blocks of 32 KiB, and each record into fragments that
// fit them:
//
//   [masked CRC-32C of the last two: 4] [length: 2] [type: 1] [bytes]
#include "tools/sst/read/log_records.h"

#include <cstdint>
#include <string>

#include "core/base/bytes.h"
#include "plugin/sst/checksum.h"
#include "tools/common/error.h"

namespace trommel::tools::sst {
namespace {

constexpr size_t kLogBlockBytes = 32768;
constexpr size_t kFragmentHeaderBytes = 7;

enum FragmentType : char { kPadding, kWhole, kFirst, kMiddle, kLast };

std::string ReadLogBlock(ByteSource& file) {
  std::string block(kLogBlockBytes, '\0');
  size_t size = 0;
  while (size < block.size()) {
    const size_t got = file.Read(block.data() + size, block.size() - size);
    if (got == 0) break;
    size += got;
  }
  block.resize(size);
  return block;
}

}  // namespace

void ForEachLogRecord(ByteSource& file,
                      const std::function<void(std::string_view)>& visit) {
  std::string record;
  bool inside_record = false;
  for (bool is_last_block = false; !is_last_block;) {
    const std::string block = ReadLogBlock(file);
    is_last_block = block.size() < kLogBlockBytes;
    for (std::string_view rest = block; rest.size() >= kFragmentHeaderBytes;) {
      const size_t end = kFragmentHeaderBytes + Load<uint16_t>(&rest[4]);
      const char type = rest[6];
      if (type == kPadding && end == kFragmentHeaderBytes) break;
      if (end > rest.size() && is_last_block) return;
      const bool continues = type == kMiddle || type == kLast;
      if (end > rest.size() || continues != inside_record ||
          plugin::MaskedCrc32c(rest.substr(6, end - 6)) !=
              Load<uint32_t>(rest.data())) {
        throw Error(file.name() + " is corrupt");
      }
      if (!continues) record.clear();
      record += rest.substr(kFragmentHeaderBytes, end - kFragmentHeaderBytes);
      inside_record = type == kFirst || type == kMiddle;
      if (!inside_record) visit(record);
      rest.remove_prefix(end);
    }
  }
}

}  // namespace trommel::tools::sst
