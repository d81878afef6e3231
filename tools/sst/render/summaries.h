// The sentences that the terminal and the HTML page share. Nothing here is
// escaped yet.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "tools/sst/analyse/inspect.h"
#include "tools/sst/doctor/doctor.h"

namespace trommel::tools::sst {

// "1 file", "2 files".
std::string Counted(uint64_t count, std::string_view one,
                    std::string_view many);

// "Read 5 of 8 SST files in 2 databases." `which` follows "files".
std::string DescribeCoverage(const Coverage& coverage,
                             std::string_view which = "");

inline bool HasTables(const FamilyReport& family) {
  return !family.files.empty() && family.FiltersMatter();
}

// Whether more than one column family has files to show.
bool NeedsOverview(const std::vector<SourceReport>& reports);

// Those that are empty, or whose filters do not matter. Empty if there are
// none.
std::string DescribeOmittedFamilies(const std::vector<SourceReport>& reports);

// "db, column family "users"".
std::string FamilyTitle(const SourceReport& source, const FamilyReport& family);

// What a reader must know to interpret the family's figures.
std::vector<std::string> RemarksOn(const SourceReport& source,
                                   const FamilyReport& family);

std::string DescribeFindings(const std::vector<Finding>& findings,
                             const Coverage& coverage);

struct FindingDigest {
  std::string heading;
  std::vector<std::string> paragraphs;
};

// Of one of GroupByCause's groups.
FindingDigest Digest(const std::vector<const Finding*>& group,
                     const Coverage& coverage);

std::string HowAdviceTakesEffect(Host host);

}  // namespace trommel::tools::sst
