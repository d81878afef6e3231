// What each instruction set supplies, and the parts that they share.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "core/block/batch.h"
#include "core/block/bloom/layout.h"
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

// A block has no alignment, so one of its lines may lie in two of the cache's.
inline void PrefetchLine(const char* line) {
  __builtin_prefetch(line);
  __builtin_prefetch(line + kLineBytes - 1);
}

// Calls add(hash, line) for each hash, with its line prefetched.
template <typename Add>
void ForEachLine(const uint64_t* hashes, size_t count, Shape shape, char* lines,
                 Add add) {
  constexpr size_t kLead = 16;
  for (size_t i = 0; i < count; ++i) {
    if (i + kLead < count) {
      PrefetchLine(lines + LineOffset(hashes[i + kLead], shape));
    }
    add(hashes[i], lines + LineOffset(hashes[i], shape));
  }
}

// A reader but for its probe.
class LineReader : public Reader {
 public:
  LineReader(const char* lines, Shape shape) : lines_(lines), shape_(shape) {}

  Description Describe() const final;

 protected:
  const char* LineOf(uint64_t hash) const {
    return lines_ + LineOffset(hash, shape_);
  }
  int probes() const { return shape_.probes; }

  // `Final` is the reader's own class, so that its probe is inlined.
  template <typename Final>
  static void Batch(const Final& reader, const uint64_t* hashes, size_t count,
                    bool* answers) {
    ProbeBatch(
        hashes, count, answers,
        [&](uint64_t hash) { PrefetchLine(reader.LineOf(hash)); },
        [&](uint64_t hash) { return reader.MayContain(hash); });
  }

 private:
  const char* lines_;
  Shape shape_;
};

template <typename Final>
std::unique_ptr<Reader> OpenAs(const char* lines, Shape shape) {
  return std::make_unique<Final>(lines, shape);
}

// Sixteen lanes, of which the first `probes` hold 1 and the others 0.
inline const uint32_t* LanesInUse(int probes) {
  static constexpr uint32_t kOnesThenZeros[2 * kMaxProbes] = {
      1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
  return kOnesThenZeros + kMaxProbes - probes;
}

}  // namespace trommel::block::bloom
