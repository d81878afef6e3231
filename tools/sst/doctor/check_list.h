// The doctor's checks, by what they look at.
#pragma once

#include <vector>

#include "tools/sst/analyse/forecast.h"
#include "tools/sst/doctor/examination.h"

namespace trommel::tools::sst {

// Whether the options build filters, and use those that the files have.
void CheckOptions(Examination& exam, const FamilyOptions& options);

// What the files show under any options.
void CheckFiles(Examination& exam);

// Whether the caches of blocks and of open files cost lookups reads.
void CheckReads(Examination& exam, const Outlook& outlook);

// The memory of filters that are never evicted.
void CheckResidentFilters(const SourceReport& database,
                          std::vector<Finding>& findings);

}  // namespace trommel::tools::sst
