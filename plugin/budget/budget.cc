#include "plugin/budget/budget.h"

#include <rocksdb/options.h>
#include <rocksdb/table.h>

#include <algorithm>
#include <new>
#include <optional>

#include "core/base/hash.h"

namespace trommel::plugin {
namespace {

Place PlaceOf(const rocksdb::FilterBuildingContext& context, bool is_flush) {
  if (context.is_bottommost && !is_flush) return kBottom;
  if (context.level_at_creation == 0) return LevelZeroPlace(0);
  return static_cast<Place>(
      std::min<int>(context.level_at_creation, kDeepestLevel));
}

// Prepopulating the cache makes a second reader, which outlives the file.
bool StaysResident(const rocksdb::BlockBasedTableOptions& table) {
  return !table.partition_filters && !table.cache_index_and_filter_blocks &&
         table.prepopulate_block_cache ==
             rocksdb::BlockBasedTableOptions::PrepopulateBlockCache::kDisable;
}

}  // namespace

void Budget::SeeOptions(const rocksdb::DBOptions& options) {
  const std::lock_guard<std::mutex> lock(mutex_);
  keeps_files_open_ = options.max_open_files == -1;
  // The files may have changed, or be another database's, since it last ran.
  trees_.clear();
  several_databases_ = !resident_.empty();
}

std::unique_ptr<Budget::Account> Budget::BeginFile(
    const rocksdb::FilterBuildingContext& context) {
  // FIFO's runs are all alike, and an external file's tree is unknown.
  const bool has_levels =
      context.compaction_style == rocksdb::kCompactionStyleLevel ||
      context.compaction_style == rocksdb::kCompactionStyleUniversal;
  if (!has_levels || context.level_at_creation < 0 ||
      context.reason == rocksdb::TableFileCreationReason::kMisc) {
    return nullptr;
  }
  return std::make_unique<Account>(shared_from_this(), context);
}

std::unique_ptr<Budget::Resident> Budget::CountBlock(std::string_view note,
                                                     size_t block_bytes) {
  const std::optional<Note> parsed = Note::Parse(note);
  if (!parsed) return nullptr;
  return std::make_unique<Resident>(shared_from_this(), *parsed, block_bytes);
}

Budget::Tree& Budget::FindTree(const TreeId& id) {
  if (trees_.count(id) == 0) {
    // Nothing says when a column family is dropped.
    constexpr size_t kMostTrees = 1024;
    if (trees_.size() == kMostTrees) {
      trees_.erase(std::min_element(
          trees_.begin(), trees_.end(), [](const auto& a, const auto& b) {
            return a.second.last_use < b.second.last_use;
          }));
    }
    // The same family in another database would share its readers' census.
    const auto next = trees_.lower_bound({id.first, nullptr});
    several_databases_ |= next != trees_.end() && next->first.first == id.first;
  }
  Tree& tree = trees_[id];
  tree.last_use = ++uses_;
  return tree;
}

Budget::Account::Account(std::shared_ptr<Budget> budget,
                         const rocksdb::FilterBuildingContext& context)
    : budget_(std::move(budget)),
      tree_id_(static_cast<uint32_t>(HashKey(context.column_family_name)),
               context.info_log),
      partitioned_(context.table_options.partition_filters),
      stays_resident_(StaysResident(context.table_options)) {
  file_.is_flush =
      context.reason != rocksdb::TableFileCreationReason::kCompaction;
  file_.place = PlaceOf(context, file_.is_flush);
}

Budget::Account::~Account() {
  if (file_.tally.files == 0) return;
  const std::lock_guard<std::mutex> lock(budget_->mutex_);
  try {
    Tree& tree = FindTree();
    if (tree.witnessed != nullptr) {
      tree.witnessed->Add(std::move(file_));
    } else if (!IsLevelZero(file_.place)) {
      Adjust(tree.unopened, file_.place, file_.tally);
    }
  } catch (const std::bad_alloc&) {
    // Knowing nothing is safe.
    budget_->trees_.erase(tree_id_);
  }
}

double Budget::Account::ExpectedBitsPerKey() {
  const std::lock_guard<std::mutex> lock(budget_->mutex_);
  const Tree& tree = FindTree();
  const Census census = CensusOf(tree);
  return PlanBitsPerKey(budget_->bits_per_key_, census,
                        Describe(tree, census, 0));
}

Budget::Account::Grant Budget::Account::Plan(const block::HashList& hashes) {
  Grant grant = {budget_->bits_per_key_, 0, {}};
  if (IsLevelZero(file_.place)) {
    file_.place = LevelZeroPlace(static_cast<uint64_t>(file_.tally.entries) +
                                 hashes.size());
  }
  if (stays_resident_) {
    grant.note = Note{tree_id_.first, file_.place, hashes.size()}.Serialize();
  }
  SampleHashes(hashes, file_.sample);

  const std::lock_guard<std::mutex> lock(budget_->mutex_);
  const Tree& tree = FindTree();
  const Census census = CensusOf(tree);
  // A file with no witness is never counted, so it may take nothing extra.
  if (tree.witnessed == nullptr || !file_.sample.empty()) {
    grant.bits_per_key = PlanBitsPerKey(
        budget_->bits_per_key_, census,
        Describe(tree, census, static_cast<double>(hashes.size())));
  }
  constexpr double kLeewayShare = 0.01;
  const double bits = file_.tally.bits + Total(census).bits;
  grant.leeway_bytes = static_cast<size_t>(
      std::clamp(kLeewayShare * bits / 8, 0.0, double{UINT32_MAX}));
  return grant;
}

void Budget::Account::Spend(size_t entries, size_t bytes) {
  file_.tally +=
      {0, static_cast<double>(entries), 8.0 * static_cast<double>(bytes)};
  file_.tally.files = 1;
}

Budget::Tree& Budget::Account::FindTree() {
  Tree& tree = budget_->FindTree(tree_id_);
  if (stays_resident_ && budget_->keeps_files_open_ &&
      !budget_->several_databases_) {
    tree.witnessed.reset();
  } else if (tree.witnessed == nullptr) {
    tree.witnessed = std::make_unique<WitnessCensus>(budget_->bits_per_key_);
  }
  return tree;
}

Census Budget::Account::CensusOf(const Tree& tree) const {
  if (tree.witnessed != nullptr) return tree.witnessed->Count();
  const auto found = budget_->resident_.find(tree_id_.first);
  return found == budget_->resident_.end() ? Census() : found->second;
}

NewFilter Budget::Account::Describe(const Tree& tree, const Census& census,
                                    double entries) const {
  NewFilter filter = {file_.place, file_.is_flush, entries, file_.tally, 0};
  const auto unopened = tree.unopened.find(file_.place);
  if (unopened != tree.unopened.end()) filter.written += unopened->second;
  if (partitioned_ && file_.is_flush) {
    filter.expected_file_entries = tree.witnessed->last_flush_entries();
  } else if (partitioned_) {
    for (const auto& [place, tally] : census) {
      if (IsLevelZero(place)) filter.expected_file_entries += tally.entries;
    }
  }
  return filter;
}

Budget::Resident::Resident(std::shared_ptr<Budget> budget, const Note& note,
                           size_t block_bytes)
    : budget_(std::move(budget)),
      note_(note),
      tally_{1, static_cast<double>(note.entries),
             8.0 * static_cast<double>(block_bytes)} {
  const std::lock_guard<std::mutex> lock(budget_->mutex_);
  Adjust(budget_->resident_[note.family], note.place, tally_);
  // RocksDB opens a compaction's outputs together, when it ends.
  auto& trees = budget_->trees_;
  for (auto tree = trees.lower_bound({note.family, nullptr});
       tree != trees.end() && tree->first.first == note.family; ++tree) {
    tree->second.unopened.erase(note.place);
  }
}

Budget::Resident::~Resident() {
  const std::lock_guard<std::mutex> lock(budget_->mutex_);
  const auto family = budget_->resident_.find(note_.family);
  Adjust(family->second, note_.place, -tally_);
  if (family->second.empty()) budget_->resident_.erase(family);
}

}  // namespace trommel::plugin
