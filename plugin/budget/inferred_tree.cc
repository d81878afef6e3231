#include "plugin/budget/inferred_tree.h"

#include <algorithm>
#include <iterator>
#include <new>
#include <utility>

namespace trommel::plugin {
namespace {

constexpr size_t kWitnessesPerFile = 16;
// Some 20 MB of records, for a terabyte of files of the default size.
constexpr size_t kMostRecords = 16384;

// One hash in 32.
constexpr bool CanBeWitness(uint64_t hash) { return hash >> 59 == 0; }

}  // namespace

class InferredTree::Tracker final : public FileTracker {
 public:
  Tracker(std::shared_ptr<InferredTree> owner, int level, bool is_flush,
          double budget_bits_per_key)
      : owner_(std::move(owner)),
        is_flush_(is_flush),
        budget_(budget_bits_per_key) {
    record_.file.level = level;
  }

  // The file is complete.
  ~Tracker() override {
    if (!record_.file.range) return;
    const std::lock_guard<std::mutex> lock(owner_->mutex_);
    try {
      owner_->Add(std::move(record_), is_flush_, budget_);
    } catch (const std::bad_alloc&) {
      owner_->broken_ = true;
    }
  }

  Tree& tree() override { return owner_->tree_; }

  // The first output after a flush is likely the first of a compaction from
  // level 0. Range deletions may stretch it to the start of the key space.
  std::optional<std::string> StretchedTo() override {
    const std::lock_guard<std::mutex> lock(owner_->mutex_);
    if (is_flush_ || !owner_->last_was_flush_) return std::nullopt;
    return "";
  }

  FilterSize BeforeFilter(const block::HashList& hashes) override {
    std::vector<uint64_t> sample;
    hashes.ForEachPage([&](const uint64_t* page, size_t count) {
      std::copy_if(page, page + count, std::back_inserter(sample),
                   CanBeWitness);
    });
    {
      const std::lock_guard<std::mutex> lock(owner_->mutex_);
      for (const uint64_t hash : sample) {
        owner_->SeeHash(hash, record_.file.level, is_flush_);
      }
    }
    // The smallest hashes come from all over the file.
    std::vector<uint64_t>& witnesses = record_.witnesses;
    sample.insert(sample.end(), witnesses.begin(), witnesses.end());
    witnesses.resize(std::min(kWitnessesPerFile, sample.size()));
    std::partial_sort_copy(sample.begin(), sample.end(), witnesses.begin(),
                           witnesses.end());
    witnesses.erase(std::unique(witnesses.begin(), witnesses.end()),
                    witnesses.end());
    return record_.file.size;
  }

  void AfterFilter(const FilterSize& filter, const KeyRange& range) override {
    record_.file.size += filter;
    record_.file.range = range;
  }

 private:
  const std::shared_ptr<InferredTree> owner_;
  const bool is_flush_;
  const double budget_;
  Record record_;
};

void InferredTree::SetOlderFiles(int level, const FilterSize& size) {
  const std::lock_guard<std::mutex> lock(mutex_);
  older_files_[level] = size;
  UpdateOlderFiles();
}

std::unique_ptr<FileTracker> InferredTree::Track(
    std::shared_ptr<InferredTree> tree, int level, bool is_flush,
    double budget_bits_per_key) {
  return std::make_unique<Tracker>(std::move(tree), level, is_flush,
                                   budget_bits_per_key);
}

bool InferredTree::broken() const {
  const std::lock_guard<std::mutex> lock(mutex_);
  return broken_;
}

void InferredTree::Add(Record record, bool is_flush,
                       double budget_bits_per_key) {
  constexpr double kRoundingBits = 0.05;
  record.overspends =
      record.file.size.Overspend(budget_bits_per_key + kRoundingBits) > 0;
  const int level = record.file.level;
  last_was_flush_ = is_flush;
  if (is_flush) {
    last_flush_entries_ = record.file.size.entries;
    flushed_entries_ += last_flush_entries_;
  }
  ForgetOverlapping(level, *record.file.range);
  if (!record.witnesses.empty()) Remember(std::move(record));
  ForgetExpired(level == kBottomLevel);
  UpdateOlderFiles();
  tree_.SetDoubtfulSavings(DoubtfulSavings(budget_bits_per_key));
}

void InferredTree::SeeHash(uint64_t hash, int level, bool is_flush) {
  for (auto [witness, end] = witnesses_.equal_range(hash); witness != end;) {
    const auto found = records_.find(witness->second);
    Record& record = found->second;
    const bool may_be_input = !is_flush && record.file.level <= level;
    if (record.overspends && !may_be_input) {
      ++witness;  // A newer version of the key; the file itself is still there.
      continue;
    }
    witness = witnesses_.erase(witness);
    --record.unseen;
    // A run holds a key once, so a file in the same run has been replaced. A
    // compaction shows a few witnesses of files that it did not read, as older
    // versions of their keys. An input shows them all, but for those deleted.
    const bool replaced = record.file.level == level && level != 0;
    const size_t quarters_left = record.overspends || may_be_input ? 3 : 2;
    if (replaced ||
        record.unseen <= record.witnesses.size() * quarters_left / 4) {
      Forget(found);
      std::tie(witness, end) = witnesses_.equal_range(hash);
    }
  }
}

// The files of a sorted run do not overlap, so these are gone even if all their
// keys were deleted. A comparator that does not sort by bytes makes live ones
// overlap too, so this never applies to a file that overspends.
void InferredTree::ForgetOverlapping(int level, const KeyRange& range) {
  for (auto next = ranges_.lower_bound({level, range.least});
       next != ranges_.end() && next->first.first == level;) {
    const auto record = records_.find((next++)->second);
    if (record->second.file.range->least > range.greatest) return;
    Forget(record);
  }
}

void InferredTree::Remember(Record record) {
  const uint64_t number = next_number_++;
  record.unseen = record.witnesses.size();
  record.flushed_before = flushed_entries_;
  const Record& kept = records_[number] = std::move(record);
  const LiveFile& file = kept.file;
  sizes_[file.level] += file.size;
  for (const uint64_t hash : kept.witnesses) witnesses_.emplace(hash, number);
  if (file.level != kBottomLevel) upper_numbers_.insert(number);
  if (file.level != 0 && !kept.overspends) {
    ranges_[{file.level, file.range->greatest}] = number;
  }
  tree_.Put(number, file);
  if (records_.size() > kMostRecords) Forget(records_.begin());
}

void InferredTree::Forget(Records::iterator record) {
  const auto& [number, known] = *record;
  for (const uint64_t hash : known.witnesses) {
    auto [witness, end] = witnesses_.equal_range(hash);
    while (witness != end && witness->second != number) ++witness;
    if (witness != end) witnesses_.erase(witness);
  }
  upper_numbers_.erase(number);
  if (!known.overspends) {
    ranges_.erase({known.file.level, known.file.range->greatest});
  }
  sizes_[known.file.level] -= known.file.size;
  tree_.Erase(number);
  records_.erase(record);
}

// A file of deletions vanishes without a witness being seen. But no upper file
// outlasts flushes of twice the whole tree, and a compaction into the bottom
// hardly leaves more above it than there is in it.
void InferredTree::ForgetExpired(bool bottom_was_built) {
  double upper = 0;
  for (const auto& [level, size] : sizes_) {
    if (level != kBottomLevel) upper += size.entries;
  }
  const double bottom = std::max(sizes_[kBottomLevel].entries,
                                 older_files_[kBottomLevel].entries);
  const double too_old = flushed_entries_ - 2 * (upper + bottom);
  while (!upper_numbers_.empty()) {
    const auto oldest = records_.find(*upper_numbers_.begin());
    if (oldest->second.flushed_before >= too_old &&
        !(bottom_was_built && upper > bottom)) {
      return;
    }
    upper -= oldest->second.file.size.entries;
    Forget(oldest);
  }
}

// Older files have no witnesses. The bottom is taken to keep its size, so that
// they make up whatever the new files there lack of it. An upper level is taken
// to do the same, until twice its size has been flushed.
void InferredTree::UpdateOlderFiles() {
  for (const auto& [level, size] : older_files_) {
    const uint64_t number = kBottomLevel - level;
    const double entries = size.entries - sizes_[level].entries;
    if (entries <= 0 ||
        (level != kBottomLevel && flushed_entries_ > 2 * size.entries)) {
      tree_.Erase(number);
    } else {
      const double bits = entries * size.bits / size.entries;
      tree_.Put(number, {level, {entries, bits}, std::nullopt});
    }
  }
}

// Files can leave without a filter being built, and stay on record.
double InferredTree::DoubtfulSavings(double budget_bits_per_key) {
  const auto savings = [&](const FilterSize& size) {
    return std::max(0.0, -size.Overspend(budget_bits_per_key));
  };
  // With optimize_filters_for_hits, the deepest filters leave that way, and are
  // missed only when their range is written again.
  constexpr double kShareGoneUnseen = 0.6;
  double doubtful = 0;
  double upper = 0;
  for (const auto& [level, size] : sizes_) {
    if (level == kBottomLevel) continue;
    upper += size.entries;
    doubtful += kShareGoneUnseen * savings(size);
  }
  // So do bottommost files whose range is dropped, as when old data expires.
  // But RocksDB keeps the upper levels at a tenth of what the bottom really
  // holds, so no more of it is believed.
  constexpr double kFanOut = 10;
  constexpr double kFlushesInBaseLevel = 4;
  const FilterSize& bottom = sizes_[kBottomLevel];
  const double believed =
      kFanOut * std::max(upper, kFlushesInBaseLevel * last_flush_entries_);
  if (bottom.entries > believed) {
    doubtful += (1 - believed / bottom.entries) * savings(bottom);
  }
  return doubtful;
}

}  // namespace trommel::plugin
