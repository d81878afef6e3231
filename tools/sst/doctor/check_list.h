// The doctor's checks, by what they look at.
#pragma once

#include <cstdint>
#include <vector>

#include "tools/sst/doctor/examination.h"

namespace trommel::tools::sst {

// Whether the options build filters, and use those that the files have.
void CheckOptions(Examination& exam, const FamilyOptions& options);

// What the files show under any options.
void CheckFiles(Examination& exam);

void CheckCacheShards(Examination& exam, const FamilyOptions& options,
                      uint64_t cache_bytes);
// Column families usually share one cache.
void CheckCacheTotal(const SourceReport& database, uint64_t cache_bytes,
                     std::vector<Finding>& findings);

}  // namespace trommel::tools::sst
