#include "tools/sst/read/block_decompressor.h"

#include <bzlib.h>
#include <fmt/core.h>
#include <lz4.h>
#include <snappy-c.h>
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <utility>

#include "plugin/sst/field_reader.h"

namespace trommel::tools::sst {
namespace {

enum CompressionByte : uint8_t {
  kUncompressed = 0,
  kSnappy = 1,
  kZlib = 2,
  kBzip2 = 3,
  kLz4 = 4,
  kLz4Hc = 5,
  kZstd = 7,
  kEarlyZstd = 0x40,
};

constexpr char kUndecompressable[] =
    "a block cannot be decompressed: another program's variant of the "
    "compression, or damage in a file without checksums";

// Each function fills the front of `output` and returns the size, or this.
constexpr size_t kFailed = SIZE_MAX;

size_t ExpandSnappy(std::string_view input, std::string& output) {
  size_t size = output.size();
  const snappy_status status =
      snappy_uncompress(input.data(), input.size(), output.data(), &size);
  return status == SNAPPY_OK ? size : kFailed;
}

size_t ExpandZlib(std::string_view input, std::string_view dictionary,
                  std::string& output) {
  z_stream stream{};
  // A negative window size means that the stream has no header.
  if (inflateInit2(&stream, -MAX_WBITS) != Z_OK) return kFailed;
  if (!dictionary.empty()) {
    inflateSetDictionary(&stream,
                         reinterpret_cast<const Bytef*>(dictionary.data()),
                         dictionary.size());
  }
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(input.data()));
  stream.avail_in = input.size();
  stream.next_out = reinterpret_cast<Bytef*>(output.data());
  stream.avail_out = output.size();
  const bool ended = inflate(&stream, Z_FINISH) == Z_STREAM_END;
  inflateEnd(&stream);
  return ended ? stream.total_out : kFailed;
}

size_t ExpandBzip2(std::string_view input, std::string& output) {
  unsigned size = output.size();
  const int status = BZ2_bzBuffToBuffDecompress(
      output.data(), &size, const_cast<char*>(input.data()), input.size(),
      /*small=*/0, /*verbosity=*/0);
  return status == BZ_OK ? size : kFailed;
}

size_t ExpandLz4(std::string_view input, std::string_view dictionary,
                 std::string& output) {
  const int size = LZ4_decompress_safe_usingDict(
      input.data(), output.data(), static_cast<int>(input.size()),
      static_cast<int>(output.size()), dictionary.data(),
      static_cast<int>(dictionary.size()));
  return size < 0 ? kFailed : size;
}

}  // namespace

UnknownCompression::UnknownCompression(uint8_t type)
    : Error(fmt::format("its keys are compressed with type {:#04x}, which only "
                        "the program that wrote it can decompress",
                        type)) {}

struct BlockDecompressor::ZstdState {
  explicit ZstdState(std::string_view dictionary) {
    ZSTD_DCtx_loadDictionary(context.get(), dictionary.data(),
                             dictionary.size());
  }

  std::unique_ptr<ZSTD_DCtx, size_t (*)(ZSTD_DCtx*)> context{ZSTD_createDCtx(),
                                                             ZSTD_freeDCtx};
};

BlockDecompressor::BlockDecompressor(uint32_t format_version,
                                     std::string dictionary)
    : sizes_are_stored_(format_version >= 2),
      dictionary_(std::move(dictionary)) {}

BlockDecompressor::~BlockDecompressor() = default;

std::string_view BlockDecompressor::Decompress(uint8_t type,
                                               std::string_view stored) {
  constexpr std::string_view kZstdMagic = "\x28\xB5\x2F\xFD";
  constexpr size_t kOldLz4HeaderBytes = 8;
  if (type == kUncompressed) return stored;
  const bool is_zstd = type == kZstd || type == kEarlyZstd;
  if (type > kLz4Hc && !is_zstd) throw UnknownCompression(type);
  // Keeps a damaged size from exhausting the memory.
  const uint64_t most_bytes =
      std::min<uint64_t>(50'000 * stored.size(), INT32_MAX);

  plugin::FieldReader fields(stored, kUndecompressable);
  if (sizes_are_stored_ || is_zstd || type == kSnappy) {
    const uint64_t size = fields.Varint();
    // Snappy's size is part of its own format.
    const std::string_view input = type == kSnappy ? stored : fields.rest();
    if (size <= most_bytes && Expand(type, input, size)) return output_;
    throw Error(kUndecompressable);
  }

  if (type == kLz4 || type == kLz4Hc) fields.Bytes(kOldLz4HeaderBytes);
  // LevelDB gives zlib's number to zstd.
  if (stored.substr(0, kZstdMagic.size()) == kZstdMagic) type = kZstd;
  for (uint64_t size = 8 * stored.size() + 1; size <= most_bytes; size *= 8) {
    if (Expand(type, fields.rest(), size)) return output_;
  }
  throw Error(kUndecompressable);
}

bool BlockDecompressor::Expand(uint8_t type, std::string_view input,
                               size_t capacity) {
  output_.resize(capacity);
  const size_t size = type == kSnappy  ? ExpandSnappy(input, output_)
                      : type == kZlib  ? ExpandZlib(input, dictionary_, output_)
                      : type == kBzip2 ? ExpandBzip2(input, output_)
                      : type <= kLz4Hc ? ExpandLz4(input, dictionary_, output_)
                                       : ExpandZstd(input);
  if (size == kFailed) return false;
  output_.resize(size);
  return true;
}

size_t BlockDecompressor::ExpandZstd(std::string_view input) {
  if (zstd_ == nullptr) zstd_ = std::make_unique<ZstdState>(dictionary_);
  const size_t size =
      ZSTD_decompressDCtx(zstd_->context.get(), output_.data(), output_.size(),
                          input.data(), input.size());
  return ZSTD_isError(size) ? kFailed : size;
}

}  // namespace trommel::tools::sst
