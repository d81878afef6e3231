// The filters that Trommel's policies would build, if the trees kept their
// shape until every file had been rewritten.
#pragma once

#include <vector>

#include "tools/sst/analyse/layout.h"

namespace trommel::tools::sst {

// Under trommel:N.
Layout UnderBudget(const Layout& today, double bits_per_key);

// Under trommel:fit, for column families that share its price.
std::vector<Layout> UnderFit(std::vector<Layout> today);

}  // namespace trommel::tools::sst
