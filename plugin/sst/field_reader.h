// Takes RocksDB's variable-length fields from the front of some bytes.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string_view>

namespace trommel::plugin {

class FieldReader {
 public:
  // Throws std::runtime_error(complaint) when a field runs past the end.
  FieldReader(std::string_view bytes, const char* complaint)
      : rest_(bytes), complaint_(complaint) {}

  bool done() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }

  uint64_t Varint() {
    uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
      const auto byte = static_cast<uint8_t>(Bytes(1).front());
      value |= uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return value;
    }
    Fail();
  }

  std::string_view Bytes(uint64_t count) {
    if (count > rest_.size()) Fail();
    const std::string_view bytes(rest_.data(), count);
    rest_.remove_prefix(count);
    return bytes;
  }

  // A length, and that many bytes.
  std::string_view String() { return Bytes(Varint()); }

 private:
  [[noreturn, gnu::noinline]] void Fail() const {
    throw std::runtime_error(complaint_);
  }

  std::string_view rest_;
  const char* complaint_;
};

}  // namespace trommel::plugin
