#include "core/library/parts/invertible_cell.h"

#include <algorithm>
#include <string>

#include "core/base/bytes.h"
#include "core/base/hash.h"
#include "core/library/parts/checks.h"

namespace trommel::library {
namespace {

enum CellWord { kCopiesWord, kCheckWord, kLengthsWord, kFirstDataWord };
constexpr size_t kBytesPerWord = 7;
constexpr int kLengthBits = 24;

uint64_t MultiplyInField(uint64_t a, uint64_t b) {
  const __uint128_t product = static_cast<__uint128_t>(a) * b;
  // 2^61 is 1 in this field.
  const uint64_t sum = (static_cast<uint64_t>(product) & CellCodec::kPrime) +
                       static_cast<uint64_t>(product >> 61);
  return sum >= CellCodec::kPrime ? sum - CellCodec::kPrime : sum;
}

// By p = q v + r, 1 / v is -q / r: a few steps for the small counts of a cell.
uint64_t InvertInField(uint64_t value) {
  uint64_t inverse = 1;
  for (; value != 1; value = CellCodec::kPrime % value) {
    inverse =
        MultiplyInField(inverse, CellCodec::kPrime - CellCodec::kPrime / value);
  }
  return inverse;
}

uint64_t CheckOfCell(const std::vector<uint64_t>& cell) {
  return HashKey({reinterpret_cast<const char*>(&cell[kLengthsWord]),
                  (cell.size() - kLengthsWord) * sizeof(uint64_t)}) %
         CellCodec::kPrime;
}

void RequireFits(const char* name, size_t size, uint32_t limit) {
  if (size > limit) {
    throw Error(std::string("a ") + name + " of " + std::to_string(size) +
                " bytes is over this table's limit of " +
                std::to_string(limit));
  }
}

}  // namespace

CellCodec::CellCodec(InvertibleBloomTable::Limits limits) : limits_(limits) {
  const uint64_t bytes =
      InRange("key_bytes", limits.key_bytes, 0, kMaxBytes) +
      InRange("value_bytes", limits.value_bytes, 0, kMaxBytes);
  words_ = kFirstDataWord + DivideRoundingUp(bytes, kBytesPerWord);
}

std::vector<uint64_t> CellCodec::Encode(std::string_view key,
                                        std::string_view value) const {
  RequireFits("key", key.size(), limits_.key_bytes);
  RequireFits("value", value.size(), limits_.value_bytes);
  std::vector<uint64_t> cell(words_);
  size_t at = 0;
  for (const std::string_view part : {key, value}) {
    for (const uint8_t byte : part) {
      cell[kFirstDataWord + at / kBytesPerWord] |= uint64_t{byte}
                                                   << (at % kBytesPerWord * 8);
      ++at;
    }
  }
  cell[kLengthsWord] = key.size() | value.size() << kLengthBits;
  cell[kCheckWord] = CheckOfCell(cell);
  cell[kCopiesWord] = 1;
  return cell;
}

std::optional<InvertibleBloomTable::Entry> CellCodec::Decode(
    const uint64_t* cell) const {
  const uint64_t copies = cell[kCopiesWord];
  if (copies == 0) return std::nullopt;
  const uint64_t inverse = InvertInField(copies);
  const uint64_t lengths = MultiplyInField(cell[kLengthsWord], inverse);
  const uint64_t key_bytes = lengths % (uint64_t{1} << kLengthBits);
  const uint64_t value_bytes = lengths >> kLengthBits;
  if (key_bytes > limits_.key_bytes || value_bytes > limits_.value_bytes)
    return std::nullopt;

  std::vector<uint64_t> one(words_);
  for (size_t i = 0; i < words_; ++i)
    one[i] = MultiplyInField(cell[i], inverse);
  if (one[kCheckWord] != CheckOfCell(one)) return std::nullopt;

  InvertibleBloomTable::Entry entry;
  for (size_t at = 0; at < key_bytes + value_bytes; ++at) {
    (at < key_bytes ? entry.key : entry.value) += static_cast<char>(
        one[kFirstDataWord + at / kBytesPerWord] >> (at % kBytesPerWord * 8));
  }
  entry.copies =
      static_cast<int64_t>(copies > kPrime / 2 ? copies - kPrime : copies);
  return entry;
}

bool CellCodec::IsEmpty(const uint64_t* cell) const {
  return std::all_of(cell, cell + words_,
                     [](uint64_t word) { return word == 0; });
}

void Accumulate(uint64_t* sums, Sign sign, const uint64_t* words,
                size_t count) {
  for (size_t i = 0; i < count; ++i) {
    const uint64_t sum =
        sums[i] +
        (sign == Sign::kAdd ? words[i] : CellCodec::kPrime - words[i]);
    sums[i] = std::min(sum, sum - CellCodec::kPrime);
  }
}

}  // namespace trommel::library
