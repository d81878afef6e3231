#include "plugin/budget/witness_census.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace trommel::plugin {
namespace {

constexpr size_t kWitnessesPerFile = 16;
// Some 20 MB of records, for a terabyte of files of the default size.
constexpr size_t kMostRecords = 16384;

}  // namespace

void SampleHashes(const block::HashList& hashes,
                  std::vector<uint64_t>& sample) {
  hashes.ForEachPage([&](const uint64_t* page, size_t count) {
    std::copy_if(page, page + count, std::back_inserter(sample),
                 [](uint64_t hash) { return hash >> 59 == 0; });
  });
}

void BuiltFile::AddLandmark(std::string_view key) {
  if (place != kBottom) return;
  constexpr size_t kMostKeyBytes = 128;
  key = key.substr(0, kMostKeyBytes);
  if (!span) span = {std::string(key), std::string(key)};
  if (key < span->first) span->first = key;
  if (key > span->last) span->last = key;
}

void WitnessCensus::Add(BuiltFile file) {
  const bool is_bottom = file.place == kBottom;
  if (file.is_flush) {
    flushed_entries_ += file.tally.entries;
    last_flush_entries_ = file.tally.entries;
  }
  for (const uint64_t hash : file.sample) Sight(hash, file);
  if (file.span) ForgetOverlapping(*file.span);
  if (!file.sample.empty()) Remember(std::move(file));
  if (records_.size() > kMostRecords) Forget(records_.begin());
  Expire(is_bottom);
}

// A range that is dropped and never written again, as when old data expires,
// leaves its bottommost files on record for good. But RocksDB keeps the upper
// levels at a tenth of what the bottom really holds, so no more is believed.
Census WitnessCensus::Count() const {
  constexpr double kFanOut = 10;
  constexpr double kFlushesInBaseLevel = 4;
  Census census = census_;
  const auto bottom = census.find(kBottom);
  if (bottom == census.end()) return census;
  Tally& tally = bottom->second;
  const double upper = std::max(Total(census).entries - tally.entries,
                                kFlushesInBaseLevel * last_flush_entries_);
  if (upper > 0 && tally.entries > kFanOut * upper) {
    tally.bits *= kFanOut * upper / tally.entries;
    tally.entries = kFanOut * upper;
  }
  return census;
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

// Bottommost files do not overlap, so these are gone even if all their keys
// were deleted. A comparator that does not sort by bytes makes live ones
// overlap too, and the census then loses their savings.
void WitnessCensus::ForgetOverlapping(const KeySpan& span) {
  for (auto next = spans_.lower_bound(span.first); next != spans_.end();) {
    const auto record = records_.find((next++)->second);
    if (record->second.span->first > span.last) return;
    Forget(record);
  }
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
  if (file.place != kBottom) upper_ids_.insert(next_id_);
  if (file.span) spans_.emplace(file.span->last, next_id_);
  records_.emplace(next_id_++,
                   Record{file.place, in_debt, file.tally, std::move(witnesses),
                          unseen, flushed_entries_, std::move(file.span)});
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
  upper_ids_.erase(record->first);
  if (record->second.span) spans_.erase(record->second.span->last);
  Adjust(census_, record->second.place, -record->second.tally);
  records_.erase(record);
}

// A file of deletions vanishes without a witness being seen. But no upper file
// outlasts flushes of twice the whole tree, and a compaction into the bottom
// hardly leaves more above it than there is in it.
void WitnessCensus::Expire(bool bottom_was_built) {
  double upper = 0;
  double bottom = 0;
  for (const auto& [place, tally] : Count()) {
    (place == kBottom ? bottom : upper) += tally.entries;
  }
  const double too_old = flushed_entries_ - 2 * (upper + bottom);
  while (!upper_ids_.empty()) {
    const auto oldest = records_.find(*upper_ids_.begin());
    if (oldest->second.flushed_before >= too_old &&
        !(bottom_was_built && upper > bottom)) {
      return;
    }
    upper -= oldest->second.tally.entries;
    Forget(oldest);
  }
}

}  // namespace trommel::plugin
