#include "tools/sst/analyse/verify.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <future>
#include <optional>
#include <utility>

#include "tools/common/error.h"
#include "tools/common/progress.h"
#include "tools/sst/analyse/entry_checker.h"
#include "tools/sst/analyse/partition_faults.h"

namespace trommel::tools::sst {
namespace {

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
  const PrefixOf prefix_of = FindPrefixExtractor(facts.prefix_extractor);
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

  EntryChecker checker(table, prefix_of, verdict);
  uint64_t entries = 0;
  table.entries().ForEach([&](std::string_view entry) {
    checker.Check(entry);
    if (++entries % kEntriesBetweenUpdates == 0) {
      progress.Reach(static_cast<double>(entries) / facts.keys);
    }
  });
  checker.Flush();
  // Older releases count range deletions among the entries without saying so.
  if (entries != facts.keys &&
      table.blocks().properties().Number("num.range-deletions")) {
    throw Error("its blocks and its properties disagree on the number of keys");
  }
  // SstFileWriter does not record that keys end in timestamps.
  if (!facts.order.known() &&
      2 * verdict.lost > verdict.keys_checked + verdict.prefixes_checked) {
    verdict = {verdict.path};
    verdict.unchecked.emplace_back(
        "keys: most fail, as they would if the comparator added timestamps");
  }
}

void CheckPartitions(TableFile& table, FileVerdict& verdict) {
  if (HasZeroBytePartition(table)) {
    verdict.causes.emplace_back(
        "MultiGet misses every key of a filter partition that has zero bytes");
    // The keys themselves are not counted under an unknown comparator.
    verdict.lost = std::max<uint64_t>(verdict.lost, 1);
  }
  const std::vector<std::string> prefixes =
      PrefixesLostToSeekForPrev(table, SIZE_MAX);
  for (const std::string& prefix : prefixes) verdict.RecordLost(prefix, true);
  if (!prefixes.empty()) {
    verdict.causes.emplace_back(
        "SeekForPrev misses rows where a filter partition lacks the last "
        "prefix of the partition before it");
  }
}

void CheckTable(TableFile& table, FileProgress& progress,
                FileVerdict& verdict) {
  table.CheckMetaBlocks();
  std::string why_not = WhyKeysCannotBeChecked(table);
  try {
    if (why_not.empty()) CheckKeys(table, progress, verdict);
    CheckPartitions(table, verdict);
  } catch (const UnknownCompression& error) {
    why_not = error.what();
  }
  if (!why_not.empty()) {
    verdict.unchecked.push_back("keys: " + why_not);
    try {
      table.entries().CheckChecksums();
    } catch (const UnknownCompression&) {
      verdict.unchecked.emplace_back(
          "checksums of data blocks: the index has an unknown compression");
    }
  }
  if (!table.blocks().footer().has_checksums()) {
    verdict.unchecked.emplace_back("checksums: written with kNoChecksum");
  }
}

uint64_t SizeOrZero(const SourceFile& file) {
  std::error_code error;
  const uint64_t bytes = std::filesystem::file_size(file.path, error);
  return error ? 0 : bytes;
}

struct VerifiedFile {
  std::optional<FileVerdict> verdict;
  ReadLog log;
};

void VerifyFile(Source& source, size_t index, ProgressBar& bar,
                VerifiedFile& result) {
  const SourceFile& file = source.files[index];
  FileProgress progress(bar, SizeOrZero(file));
  source.WithTable(index, result.log, [&](TableFile& table) {
    FileVerdict verdict{file.path};
    CheckTable(table, progress, verdict);
    if (!table.facts().order.known()) {
      result.log.problems.push_back(
          {file.path, UnknownComparator(table.facts().order,
                                        "keys that it calls equal to the "
                                        "stored ones were not checked")});
    }
    result.verdict = std::move(verdict);
  });
}

}  // namespace

void Verify(Source& source, size_t threads, std::vector<FileVerdict>& verdicts,
            ReadLog& log) {
  uint64_t total_bytes = 0;
  for (const SourceFile& file : source.files) total_bytes += SizeOrZero(file);
  ProgressBar bar("verifying", total_bytes);

  std::vector<VerifiedFile> results(source.files.size());
  std::atomic<size_t> next = 0;
  const auto work = [&] {
    for (size_t i = next++; i < results.size(); i = next++) {
      VerifyFile(source, i, bar, results[i]);
    }
  };
  std::vector<std::future<void>> others;
  for (size_t i = 1; i < std::min(threads, results.size()); ++i) {
    others.push_back(std::async(std::launch::async, work));
  }
  work();
  for (std::future<void>& other : others) other.get();

  for (VerifiedFile& result : results) {
    if (result.verdict) verdicts.push_back(std::move(*result.verdict));
    log.coverage.files += result.log.coverage.files;
    log.coverage.files_read += result.log.coverage.files_read;
    for (Problem& problem : result.log.problems) {
      log.problems.push_back(std::move(problem));
    }
  }
}

}  // namespace trommel::tools::sst
