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
#include "tools/sst/analyse/entry_pipe.h"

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

void CheckKeys(TableFile& table, bool has_second_thread, FileProgress& progress,
               FileVerdict& verdict) {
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
  std::optional<EntryPipe> pipe;
  if (has_second_thread) pipe.emplace(checker);
  uint64_t entries = 0;
  table.ForEachEntry([&](std::string_view entry) {
    pipe ? pipe->Add(entry) : checker.Check(entry);
    if (++entries % kEntriesBetweenUpdates == 0) {
      progress.Reach(static_cast<double>(entries) / facts.keys);
    }
  });
  if (pipe) pipe->Finish();
  checker.Flush();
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

Verification VerifyFile(const SourceFile& file, bool has_second_thread,
                        ProgressBar& bar) {
  Verification result;
  FileProgress progress(bar, SizeOrZero(file));
  const auto verify = [&](TableFile& table) {
    FileVerdict verdict{file.path};
    if (!table.layout().has_checksums()) {
      verdict.unchecked.emplace_back("checksums: written with kNoChecksum");
    }
    if (const std::string why = WhyKeysCannotBeChecked(table); why.empty()) {
      CheckKeys(table, has_second_thread, progress, verdict);
    } else {
      table.VerifyChecksums();
      verdict.unchecked.push_back("keys: " + why);
    }
    if (!table.facts().order.known()) {
      result.problems.push_back(
          {file.path, UnknownComparator(table.facts().order,
                                        "keys that it calls equal to the "
                                        "stored ones were not checked")});
    }
    result.files.push_back(std::move(verdict));
  };
  WithTable(file, TableFile::Access::kEntries, result.problems, verify);
  return result;
}

}  // namespace

void Verify(const Source& source, size_t threads, Verification& verification) {
  uint64_t total_bytes = 0;
  for (const SourceFile& file : source.files) total_bytes += SizeOrZero(file);
  ProgressBar bar("verifying", total_bytes);

  std::vector<Verification> results(source.files.size());
  std::atomic<size_t> next = 0;
  const auto work = [&] {
    for (size_t i = next++; i < results.size(); i = next++) {
      results[i] =
          VerifyFile(source.files[i], threads >= 2 * results.size(), bar);
    }
  };
  std::vector<std::future<void>> others;
  for (size_t i = 1; i < std::min(threads, results.size()); ++i) {
    others.push_back(std::async(std::launch::async, work));
  }
  work();
  for (std::future<void>& other : others) other.get();

  for (Verification& result : results) {
    for (FileVerdict& file : result.files) {
      verification.files.push_back(std::move(file));
    }
    for (Problem& problem : result.problems) {
      verification.problems.push_back(std::move(problem));
    }
  }
}

}  // namespace trommel::tools::sst
