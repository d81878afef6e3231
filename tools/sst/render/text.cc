#include "tools/sst/render/text.h"

#include <fmt/core.h>

#include <map>
#include <sstream>

#include "tools/common/escape.h"
#include "tools/common/hex.h"
#include "tools/common/units.h"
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

std::string Counted(uint64_t count, std::string_view one,
                    std::string_view many) {
  return fmt::format("{} {}", FormatCount(count), count == 1 ? one : many);
}

std::string FamilyText(const SourceReport& source, const FamilyReport& family) {
  std::string text = TextLine(FamilyTitle(source, family));
  if (family.files.empty()) return text + "No SST files were read.\n";
  text += "\n" + FilesTable(source, family).Render() + "\n" +
          LevelsTable(family).Render();
  if (family.limit) {
    text += fmt::format(
        "\nWasted reads per 1,000 missing keys: {}, over {}. The limit for "
        "this memory is {}.\n",
        family.wasted_reads ? FormatWastedReads(family.wasted_reads)
                            : "unknown",
        Counted(family.runs.size(), "sorted run", "sorted runs"),
        FormatWastedReads(family.limit));
  }
  return text;
}

std::string_view OutcomeText(Outcome outcome) {
  switch (outcome) {
    case Outcome::kPresent:
      return "present";
    case Outcome::kDeleted:
      return "deletion marker";
    case Outcome::kRuledOut:
      return "absent: read saved";
    case Outcome::kFalsePositive:
      return "absent: false positive";
    case Outcome::kPrefixShared:
      return "absent: other keys have its prefix";
    case Outcome::kUnfiltered:
      return "absent: read not saved";
    case Outcome::kLost:
      break;
  }
  return "LOST: present, but the filter denies it";
}

std::string AnswerText(const FileAnswer& answer) {
  if (!answer.may_contain) return "no filter";
  return fmt::format("{}{}", *answer.may_contain ? "maybe" : "no",
                     answer.by_prefix ? " (prefix)" : "");
}

}  // namespace

std::string InspectionText(const std::vector<SourceReport>& reports) {
  std::string text;
  size_t sections = 0;
  for (const SourceReport& source : reports) {
    for (const FamilyReport& family : source.families) {
      text += (sections++ == 0 ? "" : "\n") + FamilyText(source, family);
    }
  }
  if (sections > 1) {
    text += "\nAll files\n\n" + TotalTable(SumUp(AllFiles(reports))).Render();
  }
  return text;
}

std::string VerificationText(const Verification& verification) {
  std::string text;
  FileVerdict sum;
  size_t partly_checked = 0;
  for (const FileVerdict& file : verification.files) {
    sum.keys_checked += file.keys_checked;
    sum.prefixes_checked += file.prefixes_checked;
    sum.lost += file.lost;
    partly_checked += file.unchecked.empty() ? 0 : 1;
    if (file.lost > 0) {
      text += TextLine(fmt::format("{}: LOST: its filter denies {} of its own",
                                   file.path,
                                   Counted(file.lost, "entry", "entries")));
    }
    for (const LostKey& lost : file.lost_examples) {
      text += TextLine(fmt::format("  {} {} (hex {})",
                                   lost.is_prefix ? "prefix" : "key",
                                   lost.bytes, EncodeHex(lost.bytes)));
    }
    for (const std::string& reason : file.unchecked) {
      text += TextLine(fmt::format("{}: not checked: {}", file.path, reason));
    }
  }
  text += fmt::format("Checked {}, {} and {}: {} lost.",
                      Counted(verification.files.size(), "file", "files"),
                      Counted(sum.keys_checked, "key", "keys"),
                      Counted(sum.prefixes_checked, "prefix", "prefixes"),
                      sum.lost == 0 ? "none" : FormatCount(sum.lost));
  if (partly_checked > 0) {
    text += fmt::format(" {} checked only in part.",
                        Counted(partly_checked, "file was", "files were"));
  }
  if (!verification.problems.empty()) {
    text += fmt::format(" {} an error.", Counted(verification.problems.size(),
                                                 "file had", "files had"));
  }
  return text + "\n";
}

std::string ProbingText(const Probing& probing, KeyFormat format) {
  Table table{{{"key", Align::kLeft},
               {"file", Align::kLeft},
               {"family", Align::kLeft},
               {"level"},
               {"filter", Align::kLeft},
               {"key is", Align::kLeft}}};
  std::map<Outcome, uint64_t> counts;
  for (const KeyTrace& trace : probing.keys) {
    const std::string key =
        format == KeyFormat::kHex ? EncodeHex(trace.key) : trace.key;
    if (trace.files.empty()) {
      table.rows.push_back(
          {key, "-", "", "", "", "outside every file's range"});
    }
    for (const FileAnswer& answer : trace.files) {
      ++counts[answer.outcome];
      table.rows.push_back({key, answer.path, answer.family,
                            answer.level ? std::to_string(*answer.level) : "-",
                            AnswerText(answer),
                            std::string(OutcomeText(answer.outcome))});
    }
  }
  const uint64_t false_positives = counts[Outcome::kFalsePositive];
  return table.Render() +
         fmt::format(
             "\n{}: {} in {} to a filter about an absent key.\n",
             Counted(probing.keys.size(), "key", "keys"),
             Counted(false_positives, "false positive", "false positives"),
             Counted(false_positives + counts[Outcome::kRuledOut], "question",
                     "questions"));
}

std::string FindingsText(const std::vector<Finding>& findings,
                         size_t unread_files) {
  std::string text;
  for (const Finding& finding : findings) {
    text += TextLine(fmt::format(
        "{}: {}{}", finding.is_warning ? "warning" : "note", finding.check,
        finding.family.empty()
            ? ""
            : fmt::format(", in column family \"{}\"", finding.family)));
    text += Paragraph(finding.message, "  ") +
            Paragraph("Fix: " + finding.fix, "  ") + "\n";
  }
  const size_t warnings = CountWarnings(findings);
  text += warnings == 0 ? "Found nothing wrong"
                        : Counted(warnings, "warning", "warnings");
  if (unread_files > 0) {
    text += ", apart from " + Counted(unread_files, "file", "files") +
            " that could not be read";
  }
  return text + ".\n";
}

std::string AdviceText(const SourceReport& database,
                       const std::vector<FamilyAdvice>& advice) {
  std::string text;
  bool any_alternative = false;
  for (const FamilyAdvice& family : advice) {
    text += TextLine(FamilyTitle(database, *family.family)) + "\n" +
            AdviceTable(family).Render() + "\n";
    for (const std::string& note : family.notes) text += Paragraph(note) + "\n";
    any_alternative |= !family.alternatives.empty();
  }
  text += "Wasted reads are per 1,000 missing keys.\n";
  return any_alternative ? text + Paragraph(kHowAdviceTakesEffect) : text;
}

}  // namespace trommel::tools::sst
