#include "tools/sst/doctor/examination.h"

#include <fmt/core.h>

#include <set>
#include <utility>

#include "tools/common/units.h"
#include "tools/sst/analyse/wording.h"

namespace trommel::tools::sst {

std::string FileSelection::Names(std::string TableFacts::*fact) const {
  std::set<std::string> names;
  for (const FileReport* file : files) {
    const std::string& name = file->facts.*fact;
    names.insert(name.empty() ? "none" : fmt::format("\"{}\"", name));
  }
  return ListSome({names.begin(), names.end()}, names.size());
}

std::string Examination::Set(std::string_view options) const {
  return HowToSet(host(), options);
}

std::string_view Examination::Rewrite() const {
  return host() == Host::kRocksDb ? "compact the column family to rewrite the "
                                    "older files (CompactRange with "
                                    "bottommost_level_compaction=kForce)"
                                  : "let compaction rewrite the older files";
}

FileSelection Examination::Select(
    const std::function<bool(const FileReport&)>& matches) const {
  FileSelection selection;
  double keys = 0;
  for (const FileReport& file : family_.files) {
    if (file.facts.keys == 0 || !matches(file)) continue;
    selection.files.push_back(&file);
    keys += file.facts.keys;
  }
  if (!selection) return selection;
  selection.text = fmt::format(
      "{} of {} {}files ({} of the keys)", FormatCount(selection.files.size()),
      FormatCount(family_.files.size()),
      family_.unread_files > 0 ? "readable " : "",
      FormatPercent(keys / family_.totals.figures.keys));
  return selection;
}

void Examination::Add(Finding finding) {
  finding.family = family_.name;
  findings_.push_back(std::move(finding));
}

void Examination::AddLackOfFilter(Finding finding) {
  if (family_.is_bookkeeping || (family_.is_too_small && !family_.is_empty()))
    return;
  if (!family_.order.known()) {
    finding.fix = WhyAddNoFilter(family_.order);
    finding.is_warning = false;
  }
  Add(std::move(finding));
}

}  // namespace trommel::tools::sst
