// The ribbon kind: a static filter within about 1% of the space bound.
#pragma once

#include "core/block/kind.h"

namespace trommel::block::ribbon {

extern const Kind kKind;

}  // namespace trommel::block::ribbon
