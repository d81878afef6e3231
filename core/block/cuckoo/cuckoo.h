// The cuckoo filter as an SST holds it.
#pragma once

#include "core/block/kind.h"

namespace trommel::block::cuckoo {

extern const Kind kPlainKind;
extern const Kind kSemiSortedKind;

}  // namespace trommel::block::cuckoo
