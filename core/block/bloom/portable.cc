#include "core/base/bytes.h"
#include "core/base/simd.h"
#include "core/block/bloom/kernels.h"

namespace trommel::block::bloom {
namespace {

class PortableReader final : public LineReader {
 public:
  using LineReader::LineReader;

  // Looks at four probes between branches. One probe stops only half of the
  // absent keys, which no CPU can predict; four stop fifteen in sixteen.
  bool MayContain(uint64_t hash) const override {
    const char* line = LineOf(hash);
    const auto bit_of = [&](int probe) {
      const uint32_t bit = BitInLine(hash, probe);
      return Load<uint32_t>(line + bit / 32 * 4) >> (bit % 32);
    };
    int probe = 0;
    for (; probe + 4 <= probes(); probe += 4) {
      if ((bit_of(probe) & bit_of(probe + 1) & bit_of(probe + 2) &
           bit_of(probe + 3) & 1) == 0) {
        return false;
      }
    }
    uint32_t all = 1;
    for (; probe < probes(); ++probe) all &= bit_of(probe);
    return all != 0;
  }

  void MayContainGroup(const uint64_t* hashes, size_t count,
                       bool* answers) const override {
    ProbeEach(*this, hashes, count, answers);
  }
};

}  // namespace

TROMMEL_FLATTEN void AddPortably(const uint64_t* hashes, size_t count,
                                 Shape shape, char* lines) {
  using Vector = uint64_t __attribute__((vector_size(16)));
  AddHashes<Vector>(hashes, count, shape, lines);
}

const Kernels kPortableKernels = {AddPortably, OpenAs<PortableReader>};

}  // namespace trommel::block::bloom
