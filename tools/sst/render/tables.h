// The tables that the terminal and the HTML page share. Nothing
// here is escaped yet.
#pragma once

#include <string>
#include <vector>

#include "tools/common/table.h"
#include "tools/sst/analyse/advise.h"
#include "tools/sst/analyse/inspect.h"

namespace trommel::tools::sst {

// Each leaves out the columns that are empty.
Table FilesTable(const SourceReport& source, const FamilyReport& family);
Table LevelsTable(const FamilyReport& family);
// One row for the whole, and then one for each source if there are several.
Table OverviewTable(const std::vector<SourceReport>& reports);
Table AdviceTable(const FamilyAdvice& advice);
Table ComparisonTable(const PolicyComparison& comparison,
                      const std::string& policy_today = "");

}  // namespace trommel::tools::sst
