#include "core/library/parts/envelope.h"

#include <utility>

#include "core/base/bytes.h"
#include "core/base/hash.h"
#include "core/library/parts/checks.h"

namespace trommel {
namespace {

// The first byte is not text, so no key file or script is taken for a filter.
constexpr std::string_view kFileMagic = "\x89TROMMEL";
constexpr uint8_t kFileVersion = 1;
constexpr size_t kVersionOffset = 8;
constexpr size_t kTypeOffset = 9;
constexpr size_t kLengthOffset = 10;

template <typename T>
void AppendFixed(std::string& file, T value) {
  file.append(reinterpret_cast<const char*>(&value), sizeof(value));
}

}  // namespace

bool IsFilterFile(std::string_view bytes) {
  return bytes.substr(0, kFileMagic.size()) == kFileMagic;
}

namespace library {

FileWriter::FileWriter(FilterType type) : file_(kFileMagic) {
  AppendFixed(file_, kFileVersion);
  AppendFixed(file_, type);
  AppendFixed(file_, uint64_t{0});
}

void FileWriter::Number(uint64_t value) {
  for (; value >= 0x80; value >>= 7) file_ += static_cast<char>(value | 0x80);
  file_ += static_cast<char>(value);
}

void FileWriter::Real(double value) { AppendFixed(file_, value); }

void FileWriter::Bytes(std::string_view bytes) {
  Number(bytes.size());
  // Or the checksum alone would move a large file to twice the memory.
  file_.reserve(file_.size() + bytes.size() + kFileChecksumBytes);
  file_ += bytes;
}

std::string FileWriter::Finish() {
  Store<uint64_t>(&file_[kLengthOffset], file_.size() - kFileHeaderBytes);
  AppendFixed(file_, HashKey(file_));
  return std::move(file_);
}

FilterType StoredType(std::string_view file) {
  Require(IsFilterFile(file), "not a Trommel filter file");
  Require(file.size() >= kFileHeaderBytes + kFileChecksumBytes,
          "the filter file is cut short");
  const auto version = static_cast<uint8_t>(file[kVersionOffset]);
  if (version != kFileVersion) {
    throw Error("the filter file has format version " +
                std::to_string(version) + ", which this release cannot read");
  }
  return static_cast<FilterType>(file[kTypeOffset]);
}

FileReader::FileReader(std::string_view file, FilterType expected) {
  const FilterType type = StoredType(file);
  const std::string_view covered =
      file.substr(0, file.size() - kFileChecksumBytes);
  rest_ = covered.substr(kFileHeaderBytes);
  const auto length = Load<uint64_t>(&file[kLengthOffset]);
  Require(length <= rest_.size(), "the filter file is cut short");
  Require(length == rest_.size(), "the filter file has bytes after its end");
  Require(HashKey(covered) == Load<uint64_t>(&file[covered.size()]),
          "the filter file is damaged: its checksum does not match");
  if (type != expected) {
    throw Error("the filter file's type is " +
                std::string(FilterTypeName(type)) + ", not " +
                std::string(FilterTypeName(expected)));
  }
}

std::string_view FileReader::Take(uint64_t length) {
  Require(length <= rest_.size(),
          "the filter file is damaged: a field runs past its end");
  const std::string_view taken = rest_.substr(0, length);
  rest_.remove_prefix(length);
  return taken;
}

uint64_t FileReader::Number(std::string_view name, uint64_t low,
                            uint64_t high) {
  uint64_t value = 0;
  for (int shift = 0; shift < 63; shift += 7) {
    const uint64_t byte = static_cast<uint8_t>(Take(1)[0]);
    value |= (byte & 0x7F) << shift;
    if (byte < 0x80) {
      return InRange("the filter file is damaged: " + std::string(name), value,
                     low, high);
    }
  }
  throw Error("the filter file is damaged: a number is too long");
}

double FileReader::Real() { return Load<double>(Take(sizeof(double)).data()); }

std::string_view FileReader::Bytes() {
  return Take(Number("a length", 0, rest_.size()));
}

std::string_view FileReader::Bytes(uint64_t length) {
  const std::string_view bytes = Bytes();
  Require(
      bytes.size() == length,
      "the filter file is damaged: a table's length does not fit its shape");
  return bytes;
}

void FileReader::Finish() const {
  Require(rest_.empty(), "the filter file is damaged: it has a field too many");
}

}  // namespace library
}  // namespace trommel
