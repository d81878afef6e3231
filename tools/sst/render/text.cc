#include "tools/sst/render/text.h"

#include <fmt/core.h>

#include <map>
#include <set>
#include <sstream>

#include "tools/common/escape.h"
#include "tools/common/hex.h"
#include "tools/common/units.h"
#include "tools/sst/analyse/wording.h"
#include "tools/sst/render/summaries.h"
#include "tools/sst/render/tables.h"

namespace trommel::tools::sst {
namespace {

std::string TextLine(std::string_view text) {
  return EscapeForTerminal(text) + "\n";
}

std::string Paragraph(std::string_view text, std::string_view indent = "") {
  constexpr size_t kWidth = 80;
  std::istringstream words(EscapeForTerminal(text));
  std::string lines;
  std::string line;
  for (std::string word; words >> word;) {
    if (!line.empty() && line.size() + 1 + word.size() > kWidth) {
      lines += line + "\n";
      line.clear();
    }
    line.append(line.empty() ? indent : " ").append(word);
  }
  return lines + line + "\n";
}

// Among many databases the summary would be hard to find, so it comes first.
std::string WithSummary(const std::string& details, const std::string& summary,
                        const Coverage& coverage) {
  if (details.empty()) return summary;
  return coverage.databases > 1 ? summary + "\n" + details
                                : details + "\n" + summary;
}

std::string FamilyText(const SourceReport& source, const FamilyReport& family) {
  std::string text = TextLine(FamilyTitle(source, family));
  if (family.unread_files > 0) text += Paragraph(LeavesOutUnread(family));
  text += "\n" + FilesTable(source, family).Render() + "\n" +
          LevelsTable(family).Render();
  if (family.limit) {
    text += fmt::format(
        "\nWasted reads per 1,000 missing keys: {}, over {}. The limit for "
        "this memory is {}.\n",
        family.wasted_reads ? FormatReads(family.wasted_reads) : "unknown",
        Counted(family.runs.size(), "sorted run", "sorted runs"),
        FormatReads(family.limit));
  }
  for (const std::string& remark : RemarksOn(source, family)) {
    text += "\n" + Paragraph(remark);
  }
  return text;
}

std::string_view OutcomeText(ProbeOutcome outcome) {
  switch (outcome) {
    case ProbeOutcome::kPresent:
      return "present";
    case ProbeOutcome::kDeleted:
      return "deletion marker";
    case ProbeOutcome::kRuledOut:
      return "absent: ruled out";
    case ProbeOutcome::kFalsePositive:
      return "absent: false positive";
    case ProbeOutcome::kPrefixShared:
      return "absent: other keys have its prefix";
    case ProbeOutcome::kUnfiltered:
      return "absent: not ruled out";
    case ProbeOutcome::kUnknown:
      return "unknown";
    case ProbeOutcome::kLost:
      break;
  }
  return "LOST: present, but the filter denies it";
}

std::string AnswerText(const FileAnswer& answer) {
  if (!answer.may_contain) return "no answer";
  return fmt::format("{}{}", *answer.may_contain ? "maybe" : "no",
                     answer.by_prefix ? " (prefix)" : "");
}

std::string LossText(const FileVerdict& file) {
  std::string text =
      TextLine(fmt::format("{}: LOST: its filter denies {} of its own",
                           file.path, Counted(file.lost, "entry", "entries")));
  for (const std::string& cause : file.causes) {
    text += Paragraph(cause + ". `trommel doctor` gives the fix.", "  ");
  }
  for (const LostKey& lost : file.lost_examples) {
    text += TextLine(fmt::format("  {} {} (hex {})",
                                 lost.is_prefix ? "prefix" : "key", lost.bytes,
                                 EncodeHex(lost.bytes)));
  }
  return text;
}

std::string VerdictSummary(const std::vector<FileVerdict>& verdicts) {
  FileVerdict sum;
  size_t partly_checked = 0;
  for (const FileVerdict& file : verdicts) {
    sum.keys_checked += file.keys_checked;
    sum.prefixes_checked += file.prefixes_checked;
    sum.lost += file.lost;
    partly_checked += file.unchecked.empty() ? 0 : 1;
  }
  std::string text =
      sum.keys_checked + sum.prefixes_checked + sum.lost == 0
          ? "No key was checked against a filter."
          : fmt::format("Checked {} and {}: {} lost.",
                        Counted(sum.keys_checked, "key", "keys"),
                        Counted(sum.prefixes_checked, "prefix", "prefixes"),
                        sum.lost == 0 ? "none" : FormatCount(sum.lost));
  if (partly_checked > 0) {
    text += fmt::format(" {} checked only in part.",
                        Counted(partly_checked, "file was", "files were"));
  }
  return text;
}

// What is known of a key apart from its files' answers. May be empty.
std::string RestOfTrace(const KeyTrace& trace, const Coverage& coverage) {
  if (trace.unread_files > 0) {
    return fmt::format("unknown in {} that could not be read",
                       Counted(trace.unread_files, "file", "files"));
  }
  if (!trace.files.empty()) return "";
  return coverage.unread_directories > 0 ? "unknown: a path could not be read"
                                         : "outside every file's range";
}

}  // namespace

std::string InspectionText(const std::vector<SourceReport>& reports,
                           const Coverage& coverage) {
  std::string text = Paragraph(DescribeCoverage(coverage));
  if (NeedsOverview(reports)) text += "\n" + OverviewTable(reports).Render();
  if (const std::string empty = DescribeOmittedFamilies(reports);
      !empty.empty()) {
    text += "\n" + Paragraph(empty);
  }
  for (const SourceReport& source : reports) {
    for (const FamilyReport& family : source.families) {
      if (HasTables(family)) text += "\n" + FamilyText(source, family);
    }
  }
  return text;
}

std::string VerificationText(const std::vector<FileVerdict>& verdicts,
                             const Coverage& coverage) {
  std::string details;
  std::vector<Problem> unchecked;
  for (const FileVerdict& file : verdicts) {
    if (file.lost > 0) details += LossText(file);
    for (const std::string& reason : file.unchecked) {
      unchecked.push_back({file.path, "not checked: " + reason});
    }
  }
  for (const std::string& line : OneLinePerCause(unchecked)) {
    details += TextLine(line);
  }
  return WithSummary(details,
                     Paragraph(DescribeCoverage(coverage)) +
                         TextLine(VerdictSummary(verdicts)),
                     coverage);
}

std::string ProbingText(const std::vector<KeyTrace>& keys, KeyFormat format,
                        const Coverage& coverage) {
  Table table{{{"key", Align::kLeft},
               {"file", Align::kLeft},
               {"family", Align::kLeft},
               {"level"},
               {"filter", Align::kLeft},
               {"key is", Align::kLeft}}};
  std::map<ProbeOutcome, uint64_t> counts;
  for (const KeyTrace& trace : keys) {
    const std::string key =
        format == KeyFormat::kHex ? EncodeHex(trace.key) : trace.key;
    for (const FileAnswer& answer : trace.files) {
      ++counts[answer.outcome];
      table.rows.push_back({key, answer.path, answer.family,
                            answer.level ? std::to_string(*answer.level) : "-",
                            AnswerText(answer),
                            std::string(OutcomeText(answer.outcome))});
    }
    if (const std::string rest = RestOfTrace(trace, coverage); !rest.empty()) {
      table.rows.push_back({key, "-", "", "", "", rest});
    }
  }
  std::string summary =
      Paragraph(DescribeCoverage(coverage, " that may hold these keys"));
  const uint64_t false_positives = counts[ProbeOutcome::kFalsePositive];
  if (const uint64_t absent =
          false_positives + counts[ProbeOutcome::kRuledOut]) {
    summary += fmt::format(
        "Filters answered {} for absent keys, with {}.\n",
        Counted(absent, "lookup", "lookups"),
        Counted(false_positives, "false positive", "false positives"));
  }
  return WithSummary(table.Render(), summary, coverage);
}

std::string FindingsText(const std::vector<Finding>& findings,
                         const Coverage& coverage) {
  std::string details;
  for (const std::vector<const Finding*>& group : GroupByCause(findings)) {
    const FindingDigest digest = Digest(group, coverage);
    details += (details.empty() ? "" : "\n") + TextLine(digest.heading);
    for (const std::string& paragraph : digest.paragraphs) {
      details += Paragraph(paragraph, "  ");
    }
  }
  return WithSummary(details,
                     Paragraph(DescribeCoverage(coverage)) +
                         Paragraph(DescribeFindings(findings, coverage)),
                     coverage);
}

std::string AdviceText(const std::vector<SourceReport>& reports,
                       const std::vector<FamilyAdvice>& advice,
                       const Coverage& coverage) {
  std::string text = Paragraph(DescribeCoverage(coverage));
  if (coverage.rests_on_nothing()) return text + "There is no advice.\n";
  const PolicyComparison total = TotalOf(advice);
  if (NeedsOverview(reports)) {
    text += "\nAll column families\n\n" + ComparisonTable(total).Render() +
            "\n" + Paragraph(kAboutTraffic);
  }
  if (const std::string empty = DescribeOmittedFamilies(reports);
      !empty.empty()) {
    text += "\n" + Paragraph(empty);
  }
  std::set<Host> hosts;
  for (const FamilyAdvice& part : advice) {
    if (part.family->is_empty() || !part.family->FiltersMatter()) continue;
    if (!part.comparison.alternatives.empty())
      hosts.insert(part.database->host);
    text += "\n" + TextLine(FamilyTitle(*part.database, *part.family));
    if (!part.family->files.empty()) text += "\n" + AdviceTable(part).Render();
    for (const std::string& note : part.notes) text += "\n" + Paragraph(note);
  }
  if (coverage.files_read > 0) text += "\nReads are per 1,000 missing keys.\n";
  for (const Host host : hosts) text += Paragraph(HowAdviceTakesEffect(host));
  return text;
}

}  // namespace trommel::tools::sst
