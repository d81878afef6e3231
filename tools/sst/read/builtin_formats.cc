// A built-in block ends in five bytes, and the first names its format:
//
//   legacy Bloom   [probes: 1 to 127] [lines: 4]
//   Bloom          [-1] [0] [probes: 1 to 30] [0] [0]
//   Ribbon         [-2] [seed] [blocks of 128 slots: 3]
#include "tools/sst/read/builtin_formats.h"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <cstdint>

#include "core/base/bytes.h"

namespace trommel::tools::sst {
namespace {

constexpr size_t kBuiltinTrailerBytes = 5;

BlockDescription Unrecognised() { return {std::string(kAlwaysMaybe)}; }

struct LineFill {
  double share_set = 0;
  // The chance that all of a key's probes into one line meet set bits.
  double pass_rate = 0;
};

// From an even sample of the lines, which holds the rate to about 1%.
LineFill SampleLines(std::string_view bits, size_t line_bytes, int probes) {
  constexpr size_t kEnoughLines = 4096;
  const size_t lines = bits.size() / line_bytes;
  const size_t stride = std::max<size_t>(1, lines / kEnoughLines);
  LineFill sum;
  double sampled = 0;
  for (size_t line = 0; line < lines; line += stride, ++sampled) {
    size_t set_bits = 0;
    for (size_t at = 0; at < line_bytes; at += sizeof(uint64_t)) {
      const char* const word = bits.data() + line * line_bytes + at;
      set_bits += std::bitset<64>(Load<uint64_t>(word)).count();
    }
    const double share = set_bits / (8.0 * line_bytes);
    sum.share_set += share;
    sum.pass_rate += std::pow(share, probes);
  }
  return {sum.share_set / sampled, sum.pass_rate / sampled};
}

BlockDescription DescribeBloom(std::string_view bits, const char* trailer) {
  constexpr size_t kLineBytes = 64;
  const int probes = static_cast<uint8_t>(trailer[2]);
  if (trailer[1] != 0 || probes < 1 || probes > 30 ||
      Load<uint16_t>(trailer + 3) != 0 || bits.size() < kLineBytes) {
    return Unrecognised();
  }
  return {std::string(kBuiltinBloom),
          {{"probes", probes}},
          SampleLines(bits, kLineBytes, probes).pass_rate};
}

BlockDescription DescribeLegacyBloom(std::string_view bits,
                                     const char* trailer) {
  const int probes = static_cast<uint8_t>(trailer[0]);
  const size_t lines = Load<uint32_t>(trailer + 1);
  if (lines == 0 || bits.size() % lines != 0) return Unrecognised();
  const size_t line_bytes = bits.size() / lines;
  if (line_bytes < sizeof(uint64_t) || (line_bytes & (line_bytes - 1)) != 0) {
    return Unrecognised();
  }
  const LineFill fill = SampleLines(bits, line_bytes, probes);
  const double line_bits = 8.0 * line_bytes;
  const double keys_a_line =
      -line_bits * std::log1p(-std::min(fill.share_set, 0.999)) / probes;
  // The probes step through the line by a stride from a 32-bit hash. A stride
  // of 0 tests one bit; and a key passes if it has a stored key's start and
  // stride, forwards or backwards, or its whole hash.
  const double flaws = fill.share_set / line_bits +
                       2 * keys_a_line / (line_bits * line_bits) +
                       keys_a_line * lines / std::exp2(32);
  return {std::string(kLegacyBloom),
          {{"probes", probes}, {"line_bytes", line_bytes}},
          std::min(1.0, fill.pass_rate + flaws)};
}

BlockDescription DescribeRibbon(std::string_view bits, const char* trailer) {
  constexpr double kBlockSlots = 128;
  constexpr double kMaxColumns = 32;
  const uint32_t blocks = Load<uint32_t>(trailer + 1) >> 8;
  if (blocks < 2) return Unrecognised();
  const double slots = blocks * kBlockSlots;
  const double columns = std::min(8.0 * bits.size() / slots, kMaxColumns);
  // The first blocks have one column fewer than the rest, and twice the rate.
  const double most_columns = std::ceil(columns);
  const double starts = slots - kBlockSlots + 1;
  const double narrow_share =
      std::min(1.0, (most_columns - columns) * slots / starts);
  return {std::string(kBuiltinRibbon),
          {{"slots", slots}, {"result_bits", columns}},
          (1 + narrow_share) * std::exp2(-most_columns)};
}

}  // namespace

BlockDescription DescribeBuiltin(std::string_view block) {
  if (block.size() <= kBuiltinTrailerBytes) {
    return {std::string(kEmptyFilter), {}, 0};
  }
  const std::string_view bits =
      block.substr(0, block.size() - kBuiltinTrailerBytes);
  const char* const trailer = block.data() + bits.size();
  const auto marker = Load<int8_t>(trailer);
  if (marker > 0) return DescribeLegacyBloom(bits, trailer);
  if (marker == -1) return DescribeBloom(bits, trailer);
  if (marker == -2) return DescribeRibbon(bits, trailer);
  return Unrecognised();
}

}  // namespace trommel::tools::sst
