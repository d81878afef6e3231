#include "tests/golden/ledger.h"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <sstream>
#include <stdexcept>

#include "core/base/hash.h"

namespace trommel::golden {
namespace {

constexpr char kLedger[] = "ledger.txt";

}  // namespace

// Lengths run through each of XXH3's paths: up to 3, 8, 16, 128, 240 and more.
std::string KeyAt(uint64_t index) {
  constexpr size_t kPadding[] = {0, 2, 9, 20, 20, 20, 130, 250};
  return std::to_string(index) + std::string(kPadding[index % 8], '\xF0');
}

std::vector<Record> Records(std::string_view directory) {
  std::istringstream lines(ReadGolden(kLedger));
  std::vector<Record> records;
  for (Record record; lines >> record.path >> record.keys >> record.answers;) {
    if (record.path.rfind(directory, 0) == 0) records.push_back(record);
  }
  if (!lines.eof()) throw std::runtime_error("the ledger is damaged");
  return records;
}

std::string FullPath(const std::string& path) {
  return TROMMEL_GOLDEN_DIRECTORY "/" + path;
}

std::string ReadGolden(const std::string& path) {
  std::ifstream file(FullPath(path), std::ios::binary);
  if (!file) throw std::runtime_error("no golden file " + path);
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

bool ShouldAdd(const std::string& path) {
  return std::getenv("TROMMEL_ADD_GOLDEN") != nullptr &&
         !std::filesystem::exists(FullPath(path));
}

void WriteGolden(const std::string& path, std::string_view bytes) {
  std::ofstream(FullPath(path), std::ios::binary) << bytes;
}

void AddRecord(const Record& record) {
  std::ofstream(FullPath(kLedger), std::ios::app)
      << record.path << ' ' << record.keys << ' ' << record.answers << '\n';
}

void PrintDigestOfBuilt(const std::string& name, std::string_view bytes) {
  std::cout << "built " << name << ' ' << HashKey(bytes) << '\n';
}

}  // namespace trommel::golden
