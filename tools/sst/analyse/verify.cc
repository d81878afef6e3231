#include "tools/sst/analyse/verify.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <optional>
#include <utility>

#include "tools/common/error.h"
#include "tools/common/progress.h"
#include "tools/sst/read/prefix_extractor.h"

namespace trommel::tools::sst {
namespace {

// Takes a file's entries in order.
class EntryChecker {
 public:
  EntryChecker(const TableFile& table, PrefixOf prefix_of, FileVerdict& verdict)
      : table_(table), prefix_of_(std::move(prefix_of)), verdict_(verdict) {}

  void Check(std::string_view entry) {
    const Position position = table_.facts().order.ParseEntry(entry);
    const bool is_new_key = !key_ || *key_ != position.key;
    if (table_.EndsBeyond(filter_, position.key)) {
      if (is_new_key) CheckNewKey(position.key, false);
      return;
    }
    // A read of the newest version, and a read of this one through a snapshot
    // or a timestamp, may each consult another partition.
    if (is_new_key) CheckNewKey(position.key, MoveTo({position.key}));
    if (MoveTo(position)) CheckAgain(position.key);
  }

 private:
  bool MoveTo(const Position& position) {
    const size_t filter = table_.FilterFor(position);
    return std::exchange(filter_, filter) != filter;
  }

  std::optional<std::string_view> Prefix(std::string_view key) const {
    return prefix_of_ ? prefix_of_(key) : std::nullopt;
  }

  void CheckNewKey(std::string_view key, bool in_new_partition) {
    if (table_.facts().whole_keys) {
      ++verdict_.keys_checked;
      Expect(filter_, key, false);
    }
    if (const std::optional<std::string_view> prefix = Prefix(key)) {
      const bool is_new_prefix = !prefix_ || *prefix_ != *prefix;
      if (is_new_prefix || in_new_partition) Expect(filter_, *prefix, true);
      if (is_new_prefix && in_new_partition) CheckSeekTo(*prefix);
      if (is_new_prefix) {
        ++verdict_.prefixes_checked;
        prefix_ = *prefix;
      }
    }
    key_ = key;
  }

  void CheckAgain(std::string_view key) {
    if (table_.facts().whole_keys) Expect(filter_, key, false);
    if (const auto prefix = Prefix(key)) Expect(filter_, *prefix, true);
  }

  // A seek to the bare prefix may land in the partition before its first key.
  void CheckSeekTo(std::string_view prefix) {
    const size_t filter = table_.FilterFor({prefix});
    if (filter < filter_ && key_ && Prefix(prefix) == prefix &&
        table_.facts().order.Compare(*key_, prefix) < 0) {
      Expect(filter, prefix, true);
    }
  }

  void Expect(size_t filter, std::string_view bytes, bool is_prefix) {
    if (table_.filters()[filter].MayContain(bytes)) return;
    if (verdict_.lost++ < FileVerdict::kMaxExamples) {
      verdict_.lost_examples.push_back({std::string(bytes), is_prefix});
    }
  }

  const TableFile& table_;
  const PrefixOf prefix_of_;
  FileVerdict& verdict_;
  size_t filter_ = 0;
  // The latest of each.
  std::optional<std::string> key_;
  std::optional<std::string> prefix_;
};

// Empty if the keys can be checked.
std::string WhyKeysCannotBeChecked(const TableFile& table) {
  const TableFacts& facts = table.facts();
  if (!facts.foreign_name.empty()) {
    return fmt::format("only its own policy can read the filter \"{}\"",
                       facts.foreign_name);
  }
  if (table.filters().empty()) return "the file has no filter";
  if (table.filters().size() > 1 && !facts.order.known()) {
    return "the partition for a key depends on the comparator";
  }
  return "";
}

// Spreads a file's bytes over its entries for the progress bar.
class FileProgress {
 public:
  FileProgress(ProgressBar& bar, uint64_t bytes) : bar_(bar), bytes_(bytes) {}
  ~FileProgress() { Reach(1); }

  void Reach(double share) {
    const auto done = static_cast<uint64_t>(std::min(share, 1.0) * bytes_);
    bar_.Advance(done - std::exchange(done_, done));
  }

 private:
  ProgressBar& bar_;
  uint64_t bytes_;
  uint64_t done_ = 0;
};

void CheckKeys(TableFile& table, FileProgress& progress, FileVerdict& verdict) {
  constexpr uint64_t kEntriesBetweenUpdates = 1 << 14;
  const TableFacts& facts = table.facts();
  PrefixOf prefix_of = FindPrefixExtractor(facts.prefix_extractor);
  if (!prefix_of && !facts.prefix_extractor.empty()) {
    verdict.unchecked.push_back(fmt::format(
        "prefixes: unknown prefix extractor \"{}\"", facts.prefix_extractor));
  }
  if (std::any_of(table.filters().begin(), table.filters().end(),
                  [](const FilterBlock& block) {
                    return block.Describe().kind == kAlwaysMaybe;
                  })) {
    verdict.unchecked.emplace_back(
        "some keys: their filter passes everything here, and may be of a "
        "newer format");
  }

  EntryChecker checker(table, std::move(prefix_of), verdict);
  uint64_t entries = 0;
  table.ForEachEntry([&](std::string_view entry) {
    checker.Check(entry);
    if (++entries % kEntriesBetweenUpdates == 0) {
      progress.Reach(static_cast<double>(entries) / facts.keys);
    }
  });
  if (entries != facts.keys) {
    throw Error(fmt::format("corrupt: {} entries, where its properties say {}",
                            entries, facts.keys));
  }
  // SstFileWriter does not record that keys end in timestamps.
  if (!facts.order.known() &&
      2 * verdict.lost > verdict.keys_checked + verdict.prefixes_checked) {
    verdict = {verdict.path};
    verdict.unchecked.emplace_back(
        "keys: most fail, as they would if the comparator added timestamps");
  }
}

uint64_t SizeOrZero(const SourceFile& file) {
  std::error_code error;
  const uint64_t bytes = std::filesystem::file_size(file.path, error);
  return error ? 0 : bytes;
}

}  // namespace

void Verify(const Source& source, Verification& verification) {
  uint64_t total_bytes = 0;
  for (const SourceFile& file : source.files) total_bytes += SizeOrZero(file);
  ProgressBar bar("verifying", total_bytes);

  for (const SourceFile& file : source.files) {
    FileProgress progress(bar, SizeOrZero(file));
    const auto verify = [&](TableFile& table) {
      FileVerdict verdict{file.path};
      if (!table.layout().has_checksums()) {
        verdict.unchecked.emplace_back("checksums: written with kNoChecksum");
      }
      if (const std::string why = WhyKeysCannotBeChecked(table); why.empty()) {
        CheckKeys(table, progress, verdict);
      } else {
        table.VerifyChecksums();
        verdict.unchecked.push_back("keys: " + why);
      }
      if (!table.facts().order.known()) {
        verification.problems.push_back(
            {file.path,
             UnknownComparator(table.facts().order,
                               "keys that it calls equal to the stored ones "
                               "were not checked")});
      }
      verification.files.push_back(std::move(verdict));
    };
    WithTable(file, TableFile::Access::kEntries, verification.problems, verify);
  }
}

}  // namespace trommel::tools::sst
