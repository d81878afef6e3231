// The tables and sentences that the terminal and the HTML page share. Nothing
// here is escaped yet.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "tools/common/table.h"
#include "tools/sst/analyse/advise.h"
#include "tools/sst/analyse/inspect.h"

namespace trommel::tools::sst {

// Reports count wasted reads for this many missing keys.
inline constexpr double kMissingKeys = 1000;

// "-" for an unknown figure.
std::string FormatWastedReads(std::optional<double> per_missing_key);

// "db, column family "users"".
std::string FamilyTitle(const SourceReport& source, const FamilyReport& family);

// Each leaves out the columns that are empty.
Table FilesTable(const SourceReport& source, const FamilyReport& family);
Table LevelsTable(const FamilyReport& family);
Table TotalTable(const Totals& totals);
Table AdviceTable(const FamilyAdvice& advice);

inline constexpr std::string_view kHowAdviceTakesEffect =
    "To apply one, load the Trommel plugin, set filter_policy to its string "
    "and reopen the database. Existing files keep their filters until "
    "compaction rewrites them. The figures are for today's shape, once every "
    "file has been built at its level. Ask again when the tree gains a level; "
    "or use trommel:N with the same bits a key, which follows the shape by "
    "itself at the price of somewhat more reads.";

}  // namespace trommel::tools::sst
