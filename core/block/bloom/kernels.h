// What each instruction set supplies, and the parts that they share.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>

#include "core/block/bloom/shape.h"
#include "core/block/prefetch.h"
#include "core/block/reader.h"

namespace trommel::block::bloom {

struct Kernels {
  void (*add)(const uint64_t* hashes, size_t count, Shape shape, char* lines);
  std::unique_ptr<Reader> (*open)(const char* lines, Shape shape);
};

extern const Kernels kPortableKernels;
#if defined(__x86_64__)
extern const Kernels kAvx2Kernels;
extern const Kernels kAvx512Kernels;
#elif defined(__aarch64__)
extern const Kernels kNeonKernels;
#endif

void AddPortably(const uint64_t* hashes, size_t count, Shape shape,
                 char* lines);

// Row r is zero but for bit r of its middle byte. So for each bit of a line,
// some 64 bytes of the rows are a line with only that bit set.
struct OneBitLines {
  constexpr OneBitLines() {
    for (size_t bit = 0; bit < kLineBits; ++bit) {
      const size_t middle = (2 * (bit % 8) + 1) * kLineBytes;
      rows[middle] = static_cast<uint8_t>(1 << (bit % 8));
      starts[bit] = static_cast<uint16_t>(middle - bit / 8);
    }
  }

  uint8_t rows[8 * 2 * kLineBytes] = {};
  uint16_t starts[kLineBits] = {};
};
alignas(64) inline constexpr OneBitLines kOneBitLines;

// Gathers each key's bits in registers, and writes its line once. `Vector` is
// an instruction set's widest.
template <typename Vector>
void AddHashes(const uint64_t* hashes, size_t count, Shape shape, char* lines) {
  assert(shape.line_count >= 1 && shape.probes <= kMaxProbes);
  constexpr size_t kLead = 16;
  constexpr size_t kParts = kLineBytes / sizeof(Vector);
  for (size_t i = 0; i < count; ++i) {
    if (i + kLead < count) {
      Prefetch64Bytes(lines + LineOffset(hashes[i + kLead], shape));
    }
    Vector parts[kParts] = {};
    const auto merge = [&](const void* line) {
#pragma GCC unroll 4
      for (size_t part = 0; part < kParts; ++part) {
        Vector bits;
        std::memcpy(&bits, static_cast<const char*>(line) + part * sizeof(bits),
                    sizeof(bits));
        parts[part] |= bits;
      }
    };
#pragma GCC unroll 16
    for (int probe = 0; probe < kMaxProbes; ++probe) {
      if (probe == shape.probes) break;
      merge(kOneBitLines.rows +
            kOneBitLines.starts[BitInLine(hashes[i], probe)]);
    }
    char* line = lines + LineOffset(hashes[i], shape);
    merge(line);
#pragma GCC unroll 4
    for (size_t part = 0; part < kParts; ++part) {
      std::memcpy(line + part * sizeof(Vector), &parts[part], sizeof(Vector));
    }
  }
}

// A reader but for its probe.
class LineReader : public Reader {
 public:
  LineReader(const char* lines, Shape shape)
      : Reader({lines, shape.line_count}),
        probes_(shape.probes),
        lanes_in_use_(kOnesThenZeros + kMaxProbes - shape.probes) {
    assert(shape.line_count >= 1);
    assert(shape.probes >= 1 && shape.probes <= kMaxProbes);
  }

  Description Describe() const final;

 protected:
  const char* LineOf(uint64_t hash) const { return lines().Of(hash); }
  int probes() const { return probes_; }
  // Sixteen lanes, of which the first probes() hold 1 and the others 0.
  const uint32_t* lanes_in_use() const { return lanes_in_use_; }

  // `Final` is the reader's own class, so that its probe is inlined.
  template <typename Final>
  static void ProbeEach(const Final& reader, const uint64_t* hashes,
                        size_t count, bool* __restrict answers) {
    for (size_t i = 0; i < count; ++i) {
      answers[i] = reader.MayContain(hashes[i]);
    }
  }

 private:
  static constexpr uint32_t kOnesThenZeros[2 * kMaxProbes] = {
      1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

  int probes_;
  const uint32_t* lanes_in_use_;
};

template <typename Final>
std::unique_ptr<Reader> OpenAs(const char* lines, Shape shape) {
  return std::make_unique<Final>(lines, shape);
}

}  // namespace trommel::block::bloom
