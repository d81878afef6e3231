#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <utility>

#include "tools/common/byte_source.h"
#include "tools/common/error.h"

namespace trommel::tools {
namespace {

class Utf8Converter : public ByteSource {
 public:
  Utf8Converter(std::unique_ptr<ByteSource> source, const char* encoding)
      : ByteSource(source->name()),
        source_(std::move(source)),
        encoding_(encoding),
        converter_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<intptr_t>(converter_) == -1) {
      throw SystemError(name(), "convert from " + encoding_);
    }
  }
  ~Utf8Converter() override { iconv_close(converter_); }

 private:
  size_t Produce(char* to, size_t capacity) override {
    while (converted_.empty()) {
      if (!ConvertMore()) return 0;
    }
    const size_t count = converted_.copy(to, capacity);
    converted_.remove_prefix(count);
    return count;
  }

  bool ConvertMore() {
    const size_t count =
        source_->Read(input_.data() + held_, input_.size() - held_);
    if (count == 0 && held_ == 0) return false;
    held_ += count;
    char* from = input_.data();
    char* to = output_.data();
    size_t room = output_.size();
    const bool stopped =
        iconv(converter_, &from, &held_, &to, &room) == static_cast<size_t>(-1);
    // EINVAL is a character whose other bytes are still to come.
    if (stopped && (errno != EINVAL || count == 0)) {
      throw Error(name() + ": its byte-order mark says " + encoding_ +
                  ", but the text is damaged or cut; save it again as UTF-8");
    }
    std::memmove(input_.data(), from, held_);
    converted_ = {output_.data(), output_.size() - room};
    return true;
  }

  static constexpr size_t kInputBytes = size_t{1} << 15;

  std::unique_ptr<ByteSource> source_;
  std::string encoding_;
  iconv_t converter_;
  std::array<char, kInputBytes> input_;
  size_t held_ = 0;
  std::array<char, 2 * kInputBytes> output_;
  std::string_view converted_;
};

}  // namespace

std::unique_ptr<ByteSource> DecodedText(std::unique_ptr<ByteSource> source) {
  // UTF-32LE comes first because its mark begins with that of UTF-16LE.
  constexpr std::pair<std::string_view, const char*> kMarks[] = {
      {{"\xFF\xFE\0\0", 4}, "UTF-32LE"},
      {{"\0\0\xFE\xFF", 4}, "UTF-32BE"},
      {"\xFF\xFE", "UTF-16LE"},
      {"\xFE\xFF", "UTF-16BE"}};
  for (const auto& [mark, encoding] : kMarks) {
    if (source->Skip(mark)) {
      source = std::make_unique<Utf8Converter>(std::move(source), encoding);
      break;
    }
  }
  // Some converters keep the old mark behind their own.
  while (source->Skip("\xEF\xBB\xBF")) {
  }
  return source;
}

}  // namespace trommel::tools
