#include <zstd.h>

#include <new>
#include <utility>
#include <vector>

#include "tools/common/byte_source.h"
#include "tools/common/error.h"

namespace trommel::tools {
namespace {

class ZstdSource : public ByteSource {
 public:
  explicit ZstdSource(std::unique_ptr<ByteSource> source)
      : ByteSource(source->name()), source_(std::move(source)) {
    if (!context_) throw std::bad_alloc();
  }

 private:
  size_t Produce(char* to, size_t capacity) override {
    ZSTD_outBuffer output = {to, capacity, 0};
    while (output.pos == 0) {
      if (input_.pos == input_.size && !may_hold_output_) {
        input_.size = source_->Read(buffer_.data(), buffer_.size());
        input_.pos = 0;
        if (input_.size == 0 && inside_frame_) {
          throw Error(name() + ": the zstd data is cut short; copy it again");
        }
        if (input_.size == 0) return 0;
      }
      const size_t result =
          ZSTD_decompressStream(context_.get(), &output, &input_);
      if (ZSTD_isError(result) != 0) {
        throw Error(name() + ": cannot decompress: " +
                    ZSTD_getErrorName(result) + "; check it with zstd -t");
      }
      inside_frame_ = result != 0;
      may_hold_output_ = inside_frame_ && output.pos == output.size;
    }
    return output.pos;
  }

  std::unique_ptr<ByteSource> source_;
  std::unique_ptr<ZSTD_DCtx, size_t (*)(ZSTD_DCtx*)> context_{ZSTD_createDCtx(),
                                                              ZSTD_freeDCtx};
  std::vector<char> buffer_ = std::vector<char>(ZSTD_DStreamInSize());
  ZSTD_inBuffer input_ = {buffer_.data(), 0, 0};
  bool inside_frame_ = false;
  bool may_hold_output_ = false;
};

}  // namespace

std::unique_ptr<ByteSource> Decompressed(std::unique_ptr<ByteSource> source) {
  // The second is a skippable frame, with which pzstd begins.
  if (source->StartsWith("\x28\xB5\x2F\xFD") ||
      source->StartsWith("\x50\x2A\x4D\x18")) {
    return std::make_unique<ZstdSource>(std::move(source));
  }
  return source;
}

}  // namespace trommel::tools
