#include "core/block/ribbon/eliminate.h"
#include "core/block/ribbon/kernels.h"
#include "core/block/ribbon/solve.h"
#include "core/block/ribbon/view.h"

namespace trommel::block::ribbon {
namespace {

struct PortableProbe {
  template <Widths>
  static bool AnyOdd(const Window& window) {
    return AnyOddOfBlocks(
        [&](size_t block) {
          return Load<uint64_t>(window.bytes + block * window.width);
        },
        window.width, window.coefficients);
  }
};

TROMMEL_DEFINE_RIBBON_READER(PortableReader, , PortableProbe);

TROMMEL_FLATTEN Front EliminatePortably(Front front, SortedRows blocks) {
  return EliminateInLanes<PortableLanes>(front, blocks);
}

TROMMEL_FLATTEN void SolvePortably(const uint64_t* pivots, size_t first_block,
                                   size_t blocks, size_t groups,
                                   SolutionWords& words) {
  SolveInLanes<PortableLanes>(pivots, first_block, blocks, groups, words);
}

}  // namespace

const Kernels kPortableKernels = {EliminatePortably, SolvePortably,
                                  OpenAs<PortableReader>};

}  // namespace trommel::block::ribbon
