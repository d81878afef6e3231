#include "plugin/budget/witness_census.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace trommel::plugin {
namespace {

constexpr size_t kWitnessesPerFile = 16;
// About 14 MB of records; a terabyte of files of the default size.
constexpr size_t kMostRecords = 16384;
constexpr uint64_t kFilesBetweenExpiries = 64;

}  // namespace

void SampleHashes(const block::HashList& hashes,
                  std::vector<uint64_t>& sample) {
  hashes.ForEachPage([&](const uint64_t* page, size_t count) {
    std::copy_if(page, page + count, std::back_inserter(sample),
                 [](uint64_t hash) { return hash >> 59 == 0; });
  });
}

void WitnessCensus::Add(BuiltFile file) {
  if (file.is_flush) flushed_entries_ += file.tally.entries;
  for (const uint64_t hash : file.sample) Sight(hash, file);
  if (!file.sample.empty()) Remember(std::move(file));
  if (records_.size() > kMostRecords) Forget(records_.begin());
  if (next_id_ % kFilesBetweenExpiries == 0) Expire();
}

void WitnessCensus::Sight(uint64_t hash, const BuiltFile& file) {
  std::vector<Records::iterator> gone;
  for (auto [witness, end] = witnesses_.equal_range(hash); witness != end;) {
    const auto found = records_.find(witness->second);
    Record& record = found->second;
    if (record.in_debt &&
        (file.is_flush || !IsAtOrAbove(record.place, file.place))) {
      ++witness;  // A newer version of the key; the file itself is still there.
      continue;
    }
    witness = witnesses_.erase(witness);
    const auto share = 1 / static_cast<double>(record.unseen--);
    // A run holds a key once, so a file in the same run has been replaced. A
    // deeper file may hold older versions, and its compaction shows a few
    // witnesses of files that it did not read; an input shows them all, but for
    // the keys that it deletes.
    const bool replaced =
        record.place == file.place && !IsLevelZero(file.place);
    if (replaced ||
        record.unseen <=
            (record.in_debt ? record.witnesses.size() * 3 / 4 : 0)) {
      gone.push_back(found);
    } else if (!record.in_debt) {
      const Tally lost = {0, -share * record.tally.entries,
                          -share * record.tally.bits};
      record.tally += lost;
      Adjust(census_, record.place, lost);
    }
  }
  for (const auto record : gone) Forget(record);
}

void WitnessCensus::Remember(BuiltFile file) {
  // The smallest hashes come from all over the file.
  std::vector<uint64_t> witnesses(
      std::min(kWitnessesPerFile, file.sample.size()));
  std::partial_sort_copy(file.sample.begin(), file.sample.end(),
                         witnesses.begin(), witnesses.end());
  witnesses.erase(std::unique(witnesses.begin(), witnesses.end()),
                  witnesses.end());
  for (const uint64_t hash : witnesses) witnesses_.emplace(hash, next_id_);

  constexpr double kRoundingBits = 0.05;
  const bool in_debt = file.place != kBottom &&
                       file.tally.Debt(bits_per_key_ + kRoundingBits) > 0;
  const size_t unseen = witnesses.size();
  records_.emplace(next_id_++,
                   Record{file.place, in_debt, file.tally, std::move(witnesses),
                          unseen, flushed_entries_});
  Adjust(census_, file.place, file.tally);
}

void WitnessCensus::Forget(Records::iterator record) {
  for (const uint64_t hash : record->second.witnesses) {
    const auto [begin, end] = witnesses_.equal_range(hash);
    const auto witness = std::find_if(begin, end, [&](const auto& entry) {
      return entry.second == record->first;
    });
    if (witness != end) witnesses_.erase(witness);
  }
  Adjust(census_, record->second.place, -record->second.tally);
  records_.erase(record);
}

// A file of deletions can vanish without a witness being seen. No upper file
// outlasts flushes of twice the whole tree.
void WitnessCensus::Expire() {
  Tally total;
  for (const auto& [place, tally] : census_) total += tally;
  const double too_old = flushed_entries_ - 2 * total.entries;
  for (auto next = records_.begin();
       next != records_.end() && next->second.flushed_before < too_old;) {
    const auto record = next++;
    if (record->second.in_debt) Forget(record);
  }
}

}  // namespace trommel::plugin
