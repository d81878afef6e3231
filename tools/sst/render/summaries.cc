#include "tools/sst/render/summaries.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "tools/common/units.h"
#include "tools/sst/analyse/wording.h"

namespace trommel::tools::sst {
namespace {

std::string PlaceOf(const Finding& finding, const Coverage& coverage) {
  const std::string family =
      fmt::format("column family \"{}\"", finding.family);
  if (finding.family.empty()) return finding.database;
  return coverage.databases > 1 ? family + " of " + finding.database : family;
}

}  // namespace

std::string Counted(uint64_t count, std::string_view one,
                    std::string_view many) {
  return fmt::format("{} {}", FormatCount(count), count == 1 ? one : many);
}

std::string DescribeCoverage(const Coverage& coverage, std::string_view which) {
  std::string text =
      fmt::format("Read {} of {}{}", FormatCount(coverage.files_read),
                  Counted(coverage.files, "SST file", "SST files"), which);
  if (coverage.databases > 1) {
    text += fmt::format(", in {} databases", FormatCount(coverage.databases));
  }
  if (coverage.unread_directories > 0) {
    text += fmt::format(
        ". {} not be read",
        Counted(coverage.unread_directories, "path could", "paths could"));
  }
  return text + ".";
}

bool NeedsOverview(const std::vector<SourceReport>& reports) {
  const std::vector<const FamilyReport*> families = AllFamilies(reports);
  return std::count_if(families.begin(), families.end(),
                       [](auto* family) { return HasTables(*family); }) > 1;
}

std::string DescribeOmittedFamilies(const std::vector<SourceReport>& reports) {
  std::string text;
  for (const bool empty : {true, false}) {
    size_t count = 0;
    std::set<std::string> names;
    for (const FamilyReport* family : AllFamilies(reports)) {
      if (family->is_empty() != empty || !(empty || family->is_too_small))
        continue;
      ++count;
      names.insert(fmt::format("\"{}\"", family->name));
    }
    if (count == 0) continue;
    text +=
        fmt::format("{}{} {}: {}.", text.empty() ? "" : " ",
                    Counted(count, "column family has", "column families have"),
                    empty ? "no SST files" : "too little data to matter",
                    ListSome({names.begin(), names.end()}));
  }
  return text;
}

std::string FamilyTitle(const SourceReport& source,
                        const FamilyReport& family) {
  const std::string place =
      source.directory.empty() ? "Files" : source.directory;
  return family.name.empty()
             ? place
             : fmt::format("{}, column family \"{}\"", place, family.name);
}

std::vector<std::string> RemarksOn(const SourceReport& source,
                                   const FamilyReport& family) {
  std::vector<std::string> remarks = RemarksOnReads(family);
  if (!UsesRocksDb(source.host))
    remarks.push_back(AboutOtherEngine(source.host));
  return remarks;
}

std::string DescribeFindings(const std::vector<Finding>& findings,
                             const Coverage& coverage) {
  if (const size_t warnings = CountWarnings(findings); warnings > 0) {
    return Counted(warnings, "warning", "warnings") + ".";
  }
  if (coverage.rests_on_nothing()) return "No filter could be examined.";
  return coverage.complete()
             ? "Found nothing wrong."
             : "No warnings so far, but what could not be read is unchecked.";
}

FindingDigest Digest(const std::vector<const Finding*>& group,
                     const Coverage& coverage) {
  const Finding& first = *group.front();
  std::vector<std::string> places;
  bool messages_differ = false;
  for (const Finding* finding : group) {
    places.push_back(PlaceOf(*finding, coverage));
    messages_differ |= finding->message != first.message;
  }
  FindingDigest digest{
      fmt::format("{}: {}, in {}", first.is_warning ? "warning" : "note",
                  first.check,
                  group.size() == 1 ? places.front()
                                    : FormatCount(group.size()) + " places"),
      {messages_differ ? fmt::format("In {}: {}", places.front(), first.message)
                       : first.message}};
  if (group.size() > 1) {
    digest.paragraphs.push_back(fmt::format("Where: {}.", ListSome(places, 5)));
  }
  digest.paragraphs.push_back("Fix: " + first.fix);
  return digest;
}

std::string HowAdviceTakesEffect(Host host) {
  return fmt::format(
      "To apply a policy, {}, or name another in its place, and set any "
      "options in the column \"with\". Existing files keep their filters until "
      "compaction rewrites them. The figures are for today's shape of the "
      "tree, once every file has been rewritten.",
      HowToAdopt(host, "trommel:fit"));
}

}  // namespace trommel::tools::sst
