#include "core/block/ribbon/eliminate.h"
#include "core/block/ribbon/kernels.h"
#include "core/block/ribbon/solve.h"
#include "core/block/ribbon/view.h"

namespace trommel::block::ribbon {
namespace {

struct PortableProbe {
  template <Widths>
  static bool AnyOdd(const Window& window) {
    return AnyOddOfUnits(
        [&](size_t unit) {
          return Load<uint64_t>(window.bytes + unit * window.width);
        },
        window.width, window.coefficients);
  }
};

TROMMEL_DEFINE_RIBBON_READER(PortableReader, , PortableProbe);

TROMMEL_FLATTEN Front EliminatePortably(Front front, SortedRows units) {
  return EliminateInLanes<PortableLanes>(front, units);
}

TROMMEL_FLATTEN void SolvePortably(const uint64_t* pivots, size_t first_unit,
                                   size_t units, size_t planes,
                                   SolutionWords& words) {
  SolveInLanes<PortableLanes>(pivots, first_unit, units, planes, words);
}

}  // namespace

const Kernels kPortableKernels = {EliminatePortably, SolvePortably,
                                  OpenAs<PortableReader>};

}  // namespace trommel::block::ribbon
