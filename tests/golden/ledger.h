// The golden files, and the ledger of how each answered when it was added.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace trommel::golden {

// A sample of `n` keys holds KeyAt(0) to KeyAt(n - 1).
std::string KeyAt(uint64_t index);

// Every sample is asked about its keys, and about this many more.
inline constexpr uint64_t kAbsentKeys = 3000;

struct Record {
  // Relative to the data directory.
  std::string path;
  uint64_t keys = 0;
  // A digest of the answers, in order.
  uint64_t answers = 0;
};

// The records whose paths begin with `directory`.
std::vector<Record> Records(std::string_view directory);

std::string FullPath(const std::string& path);
std::string ReadGolden(const std::string& path);

// Whether `path` is new and TROMMEL_ADD_GOLDEN is set. Nothing ever asks for an
// existing file to be written again.
bool ShouldAdd(const std::string& path);
void WriteGolden(const std::string& path, std::string_view bytes);
void AddRecord(const Record& record);

// Prints a line "built NAME DIGEST". CI compares these lines between this CPU
// and emulated ones, since every CPU must build the same bytes.
void PrintDigestOfBuilt(const std::string& name, std::string_view bytes);

}  // namespace trommel::golden
