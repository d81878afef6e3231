#include "tools/sst/analyse/probe.h"

#include <utility>

#include "tools/common/progress.h"
#include "tools/sst/read/prefix_extractor.h"

namespace trommel::tools::sst {
namespace {

bool RangeIncludes(const Placement& placement, const KeyOrder& order,
                   std::string_view key) {
  const Position smallest = order.ParseUserKey(placement.smallest_key);
  const Position largest = order.ParseUserKey(placement.largest_key);
  return !order.known() || (order.Compare(smallest.key, key) <= 0 &&
                            order.Compare(key, largest.key) <= 0);
}

// From the MANIFEST alone, so that most files need not be opened.
bool MayInclude(const Source& source, const SourceFile& file,
                std::string_view key) {
  if (!file.placement) return true;
  const KeyOrder& order = source.orders.at(file.placement->family);
  // Only the file knows whether these bounds end in timestamps.
  return order.declared() ||
         KeyOrder::BuiltinTimestampBytes(order.comparator()) > 0 ||
         RangeIncludes(*file.placement, order, key);
}

class TableProber {
 public:
  TableProber(const SourceFile& file, TableFile& table)
      : file_(file),
        table_(table),
        order_(table.facts().order),
        prefix_of_(FindPrefixExtractor(table.facts().prefix_extractor)) {
    if (!order_.known()) {
      obstacle_ = UnknownComparator(order_, "keys cannot be looked up");
    }
  }

  const std::string& family() const {
    return file_.placement ? file_.placement->family : table_.facts().family;
  }
  // Why the file's keys cannot be searched. Empty if they can.
  const std::string& obstacle() const { return obstacle_; }

  // Unset if the key is outside the file's range.
  std::optional<FileAnswer> Answer(std::string_view key) {
    if (file_.placement && !RangeIncludes(*file_.placement, order_, key)) {
      return std::nullopt;
    }
    FileAnswer answer;
    answer.path = file_.path;
    answer.family = family();
    if (file_.placement) answer.level = file_.placement->level;
    answer.by_prefix = !table_.facts().whole_keys;
    std::optional<std::string_view> asked = key;
    if (answer.by_prefix) asked = prefix_of_ ? prefix_of_(key) : std::nullopt;
    const size_t filters = table_.filters().size();
    if (asked && (filters == 1 || (filters > 1 && order_.known()))) {
      answer.may_contain =
          table_.filters()[table_.FilterFor({key})].MayContain(*asked);
    }

    answer.outcome = ProbeOutcome::kUnknown;
    if (!obstacle_.empty()) return answer;
    try {
      if (!file_.placement && !IsBetweenEntries(key)) return std::nullopt;
      answer.outcome = Judge(key, asked, answer);
    } catch (const UnknownCompression& error) {
      obstacle_ = error.what();
    }
    return answer;
  }

 private:
  bool IsBetweenEntries(std::string_view key) {
    if (!first_entry_) first_entry_ = table_.entries().First(std::nullopt);
    return first_entry_ &&
           order_.Compare(order_.KeyOf(*first_entry_), key) <= 0 &&
           table_.entries().First(key);
  }

  ProbeOutcome Judge(std::string_view key,
                     std::optional<std::string_view> asked,
                     const FileAnswer& answer) {
    const std::optional<std::string> entry = table_.entries().First(key);
    if (entry && order_.KeyOf(*entry) == key) {
      return answer.may_contain == false ? ProbeOutcome::kLost
             : IsDeletion(*entry)        ? ProbeOutcome::kDeleted
                                         : ProbeOutcome::kPresent;
    }
    if (!answer.may_contain || !asked) return ProbeOutcome::kUnfiltered;
    if (!*answer.may_contain) return ProbeOutcome::kRuledOut;
    return answer.by_prefix && HasKeyWithPrefix(table_, prefix_of_, *asked)
               ? ProbeOutcome::kPrefixShared
               : ProbeOutcome::kFalsePositive;
  }

  const SourceFile& file_;
  TableFile& table_;
  const KeyOrder& order_;
  const PrefixOf prefix_of_;
  std::string obstacle_;
  std::optional<std::string> first_entry_;
};

}  // namespace

void Probe(Source& source, const std::optional<std::string>& family,
           std::vector<KeyTrace>& keys, ReadLog& log) {
  ProgressBar progress("probing", source.files.size());
  for (size_t i = 0; i < source.files.size(); ++i) {
    progress.Advance(1);
    const SourceFile& file = source.files[i];
    if (family && file.placement && file.placement->family != *family) continue;
    std::vector<KeyTrace*> inside;
    for (KeyTrace& trace : keys) {
      if (MayInclude(source, file, trace.key)) inside.push_back(&trace);
    }
    if (inside.empty()) continue;

    const auto probe = [&](TableFile& table) {
      TableProber prober(file, table);
      if (family && prober.family() != *family) return;
      for (KeyTrace* trace : inside) {
        if (std::optional<FileAnswer> answer = prober.Answer(trace->key)) {
          trace->files.push_back(std::move(*answer));
        }
      }
      if (!prober.obstacle().empty()) {
        log.problems.push_back({file.path, prober.obstacle()});
      }
    };
    if (source.WithTable(i, log, probe)) continue;
    for (KeyTrace* trace : inside) {
      if (trace->files.empty() || trace->files.back().path != file.path) {
        ++trace->unread_files;
      }
    }
  }
}

}  // namespace trommel::tools::sst
