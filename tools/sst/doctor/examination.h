// What the doctor's checks of one column family have in common.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/sst/doctor/doctor.h"

namespace trommel::tools::sst {

// Some of a family's files.
struct FileSelection {
  explicit operator bool() const { return !files.empty(); }
  // The distinct values of one of their facts, quoted.
  std::string Names(std::string TableFacts::*fact) const;

  // "3 of 8 files (41.0% of the keys)".
  std::string text;
  std::vector<const FileReport*> files;
};

inline bool HasFilter(const FileReport& file) { return file.kind != kNoFilter; }

class Examination {
 public:
  Examination(const SourceReport& database, const FamilyReport& family,
              std::vector<Finding>& findings)
      : database_(database), family_(family), findings_(findings) {}

  const FamilyReport& family() const { return family_; }
  Host host() const { return database_.host; }
  // Clauses for a fix, in the host's own terms.
  std::string Set(std::string_view options) const;
  std::string_view Rewrite() const;

  // Empty, in a database that keeps its data in other column families.
  bool FamilyIsUnused() const {
    return family_.is_empty() &&
           (database_.coverage.files > 0 || family_.is_too_small);
  }
  bool HasNoPolicy() const {
    return family_.options &&
           family_.options->policy() == FamilyOptions::Policy::kNone;
  }

  // Among the files that have keys.
  FileSelection Select(
      const std::function<bool(const FileReport&)>& matches) const;

  void Add(Finding finding);
  // For a finding whose fix puts keys under a filter that are not under one
  // now. That is unsafe under an unknown comparator, so it is then only a note.
  // A family whose filters do not matter gets none.
  void AddLackOfFilter(Finding finding);

 private:
  const SourceReport& database_;
  const FamilyReport& family_;
  std::vector<Finding>& findings_;
};

}  // namespace trommel::tools::sst
