// The false-positive rate for absent keys that look like the stored ones.
//
// The legacy Bloom filter has a weak hash. Keys that differ in a byte or two,
// such as neighbouring ids, pass it at another rate than random keys do.
#pragma once

#include <cstdint>
#include <optional>

#include "tools/sst/analyse/measured_rate.h"
#include "tools/sst/read/table_file.h"

namespace trommel::tools::sst {

// Reads up to 256 data blocks, and tries about `probes` distinct keys at most.
// Unset if the keys cannot be read, or leave too few gaps between them.
std::optional<MeasuredRate> MeasureWithLookalikes(TableFile& table,
                                                  uint64_t probes,
                                                  uint64_t seed);

}  // namespace trommel::tools::sst
