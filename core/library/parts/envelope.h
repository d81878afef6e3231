// The file that every structure is saved in.
//
//   [magic: 8] [version: 1] [type: 1] [payload length: 8] [payload] [XXH3: 8]
//
// The checksum covers all that precedes it. The payload is a run of fields:
// numbers (LEB128), reals (IEEE 754, 8 bytes) and byte strings (a number, then
// that many bytes).
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "trommel/filter.h"

namespace trommel::library {

inline constexpr size_t kFileHeaderBytes = 18;
inline constexpr size_t kFileChecksumBytes = 8;

class FileWriter {
 public:
  explicit FileWriter(FilterType type);

  void Number(uint64_t value);
  void Real(double value);
  void Bytes(std::string_view bytes);
  std::string Finish();

 private:
  std::string file_;
};

// Checks the header alone. The type may be one that this release does not know.
FilterType StoredType(std::string_view file);

// Borrows the file, and throws Error rather than read outside its payload.
class FileReader {
 public:
  FileReader(std::string_view file, FilterType expected);

  uint64_t Number(std::string_view name, uint64_t low, uint64_t high);
  double Real();
  std::string_view Bytes();
  // A byte string whose length the fields before it have fixed.
  std::string_view Bytes(uint64_t length);
  // Requires that nothing is left.
  void Finish() const;

 private:
  std::string_view Take(uint64_t length);

  std::string_view rest_;
};

}  // namespace trommel::library
