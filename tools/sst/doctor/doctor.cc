#include "tools/sst/doctor/doctor.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>
#include <tuple>
#include <utility>

#include "tools/sst/analyse/wording.h"
#include "tools/sst/doctor/check_list.h"

namespace trommel::tools::sst {
namespace {

void CheckFamily(Examination& exam, const Outlook& outlook) {
  const std::optional<FamilyOptions>& options = exam.family().options;
  if (!options) {
    exam.Add({"options_unknown",
              "No OPTIONS file describes this column family, so only its "
              "files were checked.",
              "Name an options file with `trommel doctor --options`.", false});
  } else if (!options->block_based) {
    exam.Add({"not_block_based", "Its tables are not block-based.",
              "Filter policies apply only to the block-based table factory.",
              false});
    return;
  } else {
    CheckOptions(exam, *options);
    CheckReads(exam, outlook);
  }
  CheckFiles(exam);
}

void CheckOtherEngine(Examination& exam) {
  const bool is_pebble = exam.host() == Host::kPebble;
  exam.Add({is_pebble ? "pebble" : "leveldb", AboutOtherEngine(exam.host()),
            fmt::format("Nothing, while it stays on {}.",
                        is_pebble ? "Pebble" : "LevelDB"),
            false});
  if (const FileSelection bare = exam.Select(std::not_fn(HasFilter))) {
    exam.AddLackOfFilter(
        {"unfiltered_keys",
         fmt::format(
             "{} have no filter, so a missing key in their range costs a read.",
             bare.text),
         fmt::format("To add filters, {}. Then compact the database.",
                     HowToSetBloom(exam.host()))});
  }
}

}  // namespace

std::vector<Finding> Diagnose(const std::vector<SourceReport>& reports) {
  const std::vector<Outlook> outlooks = OutlooksFor(AllFamilies(reports));
  auto outlook = outlooks.begin();
  std::vector<Finding> findings;
  for (const SourceReport& report : reports) {
    std::vector<Finding> own;
    for (const FamilyReport& family : report.families) {
      Examination exam(report, family, own);
      if (UsesRocksDb(report.host)) {
        CheckFamily(exam, *outlook);
      } else {
        CheckOtherEngine(exam);
      }
      ++outlook;
    }
    CheckResidentFilters(report, own);
    // Files that were named one by one are no database to judge.
    if (report.directory.empty()) continue;
    for (Finding& finding : own) {
      finding.database = report.directory;
      findings.push_back(std::move(finding));
    }
  }
  return findings;
}

size_t CountWarnings(const std::vector<Finding>& findings) {
  return std::count_if(
      findings.begin(), findings.end(),
      [](const Finding& finding) { return finding.is_warning; });
}

std::vector<std::vector<const Finding*>> GroupByCause(
    const std::vector<Finding>& findings) {
  std::map<std::tuple<bool, std::string_view, std::string_view>,
           std::vector<const Finding*>>
      by_cause;
  for (const Finding& finding : findings) {
    by_cause[{!finding.is_warning, finding.check, finding.fix}].push_back(
        &finding);
  }
  std::vector<std::vector<const Finding*>> groups;
  groups.reserve(by_cause.size());
  for (auto& cause : by_cause) groups.push_back(std::move(cause.second));
  return groups;
}

}  // namespace trommel::tools::sst
