#include <algorithm>
#include <memory>
#include <optional>
#include <string>

#include "tests/fuzz/targets.h"
#include "tools/common/key_reader.h"

namespace trommel::fuzz {
namespace {

using tools::KeyFormat;

// Gives at most `piece` bytes at a time, as a pipe may.
class PiecewiseSource final : public tools::ByteSource {
 public:
  PiecewiseSource(std::string_view bytes, size_t piece)
      : ByteSource("input"), rest_(bytes), piece_(piece) {}

 private:
  size_t Produce(char* to, size_t capacity) override {
    const size_t size = rest_.copy(to, std::min(capacity, piece_));
    rest_.remove_prefix(size);
    return size;
  }

  std::string_view rest_;
  size_t piece_;
};

// The keys in hex, or nothing if the file is refused or unpacks to a great
// many.
std::optional<std::string> ReadKeys(std::string_view file, KeyFormat format,
                                    size_t piece) {
  std::string keys;
  try {
    tools::KeyReader reader(std::make_unique<PiecewiseSource>(file, piece),
                            format);
    for (std::string_view key; reader.Next(key);) {
      Require(format != KeyFormat::kLines ||
                  (!key.empty() && key.find_first_of("\r\n") == key.npos),
              "a key is one line, and not a blank one");
      if (keys.size() + key.size() > 100'000) return std::nullopt;
      tools::AppendKey(key, KeyFormat::kHex, keys);
    }
  } catch (const tools::Error&) {
    return std::nullopt;
  }
  return keys;
}

}  // namespace

// The first byte chooses the format and the size of the pieces.
void FuzzKeyFile(std::string_view input) {
  if (input.empty()) return;
  const auto choice = static_cast<uint8_t>(input.front());
  const auto format = static_cast<KeyFormat>(choice % 3);
  input.remove_prefix(1);
  Require(ReadKeys(input, format, input.size()) ==
              ReadKeys(input, format, 1 + choice / 3 % 16),
          "the keys do not depend on how the bytes arrive");
}

}  // namespace trommel::fuzz
