#include "tools/sst/doctor/doctor.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "tools/sst/analyse/wording.h"
#include "tools/sst/doctor/check_list.h"

namespace trommel::tools::sst {
namespace {

void CheckFamily(Examination& exam, std::optional<uint64_t> block_cache_bytes) {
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
    if (block_cache_bytes) CheckCacheShards(exam, *options, *block_cache_bytes);
  }
  CheckFiles(exam);
}

std::vector<Finding> CheckDatabase(const SourceReport& database,
                                   std::optional<uint64_t> block_cache_bytes) {
  if (database.is_leveldb) {
    return {{"leveldb", std::string(kAboutLevelDb),
             "Nothing, while it stays on LevelDB.", false}};
  }
  std::vector<Finding> findings;
  for (const FamilyReport& family : database.families) {
    Examination exam(database, family, findings);
    CheckFamily(exam, block_cache_bytes);
  }
  if (block_cache_bytes) {
    CheckCacheTotal(database, *block_cache_bytes, findings);
  }
  return findings;
}

}  // namespace

std::vector<Finding> Diagnose(const std::vector<SourceReport>& reports,
                              std::optional<uint64_t> block_cache_bytes) {
  std::vector<Finding> findings;
  for (const SourceReport& report : reports) {
    if (report.directory.empty()) continue;
    for (Finding& finding : CheckDatabase(report, block_cache_bytes)) {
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
