#include "tools/sst/render/summaries.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "tools/common/units.h"
#include "tools/sst/analyse/wording.h"

namespace trommel::tools::sst {
namespace {

std::string PlaceOf(const Finding& finding, bool among_many) {
  const std::string family =
      fmt::format("column family \"{}\"", finding.family);
  if (finding.family.empty()) return finding.database;
  return among_many ? family + " of " + finding.database : family;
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
  std::map<std::string_view, std::vector<std::string>> by_reason;
  for (const FamilyReport* family : AllFamilies(reports)) {
    if (!family->is_empty() && family->FiltersMatter()) continue;
    by_reason[family->is_empty()     ? "no SST files"
              : family->is_too_small ? "too little data to matter"
                                     : "no lookups of missing keys"]
        .push_back(fmt::format("\"{}\"", family->name));
  }
  std::string text;
  for (const auto& [reason, all] : by_reason) {
    const std::set<std::string> names(all.begin(), all.end());
    text += fmt::format(
        "{}{} {}: {}.", text.empty() ? "" : " ",
        Counted(all.size(), "column family has", "column families have"),
        reason, ListSome({names.begin(), names.end()}));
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
  // Checkpoints are not counted as databases.
  const bool among_many =
      coverage.databases > 1 || first.database != group.back()->database;
  std::vector<std::string> places;
  bool messages_differ = false;
  for (const Finding* finding : group) {
    places.push_back(PlaceOf(*finding, among_many));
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
      "To apply trommel:fit, {}. For another line, name its policy instead. "
      "Set any options in the column \"with\"{}. Existing files keep their "
      "filters until compaction rewrites them. The figures are for today's "
      "shape of the tree, once every file has been rewritten.",
      HowToAdopt(host, "trommel:fit"),
      host == Host::kRocksDb ? "" : ", except those of the line \"fit\"");
}

}  // namespace trommel::tools::sst
