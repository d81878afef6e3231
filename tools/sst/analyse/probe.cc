#include "tools/sst/analyse/probe.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "tools/common/error.h"
#include "tools/common/progress.h"
#include "tools/sst/read/prefix_extractor.h"

namespace trommel::tools::sst {
namespace {

// Both keys are without timestamps.
struct Bounds {
  bool Contain(std::string_view key, const KeyOrder& order) const {
    return order.Compare(smallest, key) <= 0 &&
           (!largest || order.Compare(key, *largest) <= 0);
  }

  std::string smallest;
  std::optional<std::string> largest;
};

class TableProber {
 public:
  TableProber(const SourceFile& file, TableFile& table)
      : table_(table),
        order_(table.facts().order),
        prefix_of_(FindPrefixExtractor(table.facts().prefix_extractor)) {
    blank_.path = file.path;
    blank_.family = table.facts().family;
    if (file.placement) {
      blank_.family = file.placement->family;
      blank_.level = file.placement->level;
      bounds_ = {
          std::string(order_.ParseUserKey(file.placement->smallest_key).key),
          std::string(order_.ParseUserKey(file.placement->largest_key).key)};
    } else if (const auto first = table.FirstEntry(std::nullopt)) {
      bounds_ = {std::string(order_.KeyOf(*first)), std::nullopt};
    }
  }

  const std::string& family() const { return blank_.family; }

  // Unset if the key is outside the file's range.
  std::optional<FileAnswer> Answer(std::string_view key) {
    if (!bounds_ || !bounds_->Contain(key, order_)) return std::nullopt;
    const std::optional<std::string> entry = table_.FirstEntry(key);
    if (!entry && !bounds_->largest) return std::nullopt;

    FileAnswer answer = blank_;
    answer.by_prefix = !table_.facts().whole_keys;
    std::optional<std::string_view> asked = key;
    if (answer.by_prefix) asked = prefix_of_ ? prefix_of_(key) : std::nullopt;
    if (asked && !table_.filters().empty()) {
      answer.may_contain =
          table_.filters()[table_.FilterFor({key})].MayContain(*asked);
    }

    if (entry && order_.KeyOf(*entry) == key) {
      answer.outcome = answer.may_contain == false ? Outcome::kLost
                       : IsDeletion(*entry)        ? Outcome::kDeleted
                                                   : Outcome::kPresent;
    } else if (answer.may_contain == false) {
      answer.outcome = Outcome::kRuledOut;
    } else if (answer.may_contain && asked) {
      answer.outcome = answer.by_prefix && HasPrefix(*asked)
                           ? Outcome::kPrefixShared
                           : Outcome::kFalsePositive;
    }
    return answer;
  }

 private:
  bool HasPrefix(std::string_view prefix) {
    // In descending order, a prefix comes after the keys that extend it.
    constexpr size_t kBeyondAnyExtension = 256;
    std::string start(prefix);
    if (order_.descending()) start.append(kBeyondAnyExtension, '\xFF');
    const std::optional<std::string> entry = table_.FirstEntry(start);
    return entry && prefix_of_(order_.KeyOf(*entry)) == prefix;
  }

  TableFile& table_;
  const KeyOrder& order_;
  const PrefixOf prefix_of_;
  FileAnswer blank_;
  // Unset for a file with no keys.
  std::optional<Bounds> bounds_;
};

// From the MANIFEST alone, so that most files need not be opened.
bool MayTouch(const Source& source, const Placement& placement,
              const std::vector<KeyTrace>& keys) {
  const KeyOrder order(source.comparators.at(placement.family), 0);
  // Only the file knows whether these bounds end in timestamps.
  if (!order.known() ||
      KeyOrder::BuiltinTimestampBytes(order.comparator()) > 0) {
    return true;
  }
  const Bounds bounds{placement.smallest_key, placement.largest_key};
  return std::any_of(keys.begin(), keys.end(), [&](const KeyTrace& trace) {
    return bounds.Contain(trace.key, order);
  });
}

void CheckFamilyExists(const Source& source, const std::string& family) {
  if (!source.live_files_known || source.comparators.count(family) > 0) return;
  std::string names;
  for (const auto& known : source.comparators) {
    names += (names.empty() ? "" : ", ") + known.first;
  }
  throw Error(fmt::format("--column-family: {} has no \"{}\"; it has {}",
                          source.directory, family, names));
}

}  // namespace

void Probe(const Source& source, const std::optional<std::string>& family,
           Probing& probing) {
  if (family) CheckFamilyExists(source, *family);
  ProgressBar progress("probing", source.files.size());
  for (const SourceFile& file : source.files) {
    progress.Advance(1);
    if (file.placement && ((family && file.placement->family != *family) ||
                           !MayTouch(source, *file.placement, probing.keys))) {
      continue;
    }
    const auto probe = [&](TableFile& table) {
      if (!table.facts().order.known()) {
        throw Error(UnknownComparator(table.facts().order,
                                      "keys cannot be looked up in it"));
      }
      TableProber prober(file, table);
      if (family && prober.family() != *family) return;
      for (KeyTrace& trace : probing.keys) {
        if (std::optional<FileAnswer> answer = prober.Answer(trace.key)) {
          trace.files.push_back(std::move(*answer));
        }
      }
    };
    WithTable(file, TableFile::Access::kEntries, probing.problems, probe);
  }
}

}  // namespace trommel::tools::sst
