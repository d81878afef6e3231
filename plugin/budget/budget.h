// The state behind `trommel:N`: a census of each tree that the policy serves.
//
// Where RocksDB keeps a reader for every live filter, the readers are the
// census: exact, and rebuilt by opening the database. Other trees get a
// WitnessCensus. docs/budget.md has the rules and their limits.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>

#include "core/block/hash_list.h"
#include "plugin/budget/census.h"
#include "plugin/budget/note.h"
#include "plugin/budget/planner.h"
#include "plugin/budget/witness_census.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// Thread-safe.
class Budget : public std::enable_shared_from_this<Budget> {
 public:
  class Account;
  class Resident;

  explicit Budget(double bits_per_key) : bits_per_key_(bits_per_key) {}

  // To be called when RocksDB validates the policy, which only DB::Open does.
  void SeeOptions(const rocksdb::DBOptions& options);

  // Null if the file is to get the plain average.
  std::unique_ptr<Account> BeginFile(
      const rocksdb::FilterBuildingContext& context);

  // Counts a block for as long as the result lives. Null if it has no note.
  std::unique_ptr<Resident> CountBlock(std::string_view note,
                                       size_t block_bytes);

 private:
  // A builder's only clue to its database is the address of the info log.
  using TreeId = std::pair<uint32_t, const rocksdb::Logger*>;

  struct Tree {
    // Null while readers keep the census.
    std::unique_ptr<WitnessCensus> witnessed;
    // By place, compaction outputs that have no reader yet.
    Census unopened;
    uint64_t last_use = 0;
  };

  // Needs the mutex.
  Tree& FindTree(const TreeId& id);

  const double bits_per_key_;
  std::mutex mutex_;
  // By column family: a reader has no clue to its database.
  std::map<uint32_t, Census> resident_;
  std::map<TreeId, Tree> trees_;
  uint64_t uses_ = 0;
  bool keeps_files_open_ = false;
  bool several_databases_ = false;
};

// One file's dealings with the budget, for as long as its builder lives.
class Budget::Account {
 public:
  Account(std::shared_ptr<Budget> budget,
          const rocksdb::FilterBuildingContext& context);
  ~Account();

  struct Grant {
    double bits_per_key;
    // How far past its size the block may be rounded.
    size_t leeway_bytes;
    std::string note;
  };

  // A forecast, made before any key has come, for sizing partitions.
  double ExpectedBitsPerKey();

  // For each key whose hash IsLandmark.
  void AddLandmark(std::string_view key) { file_.AddLandmark(key); }

  // For each filter or partition: Plan, build, then Spend.
  Grant Plan(const block::HashList& hashes);
  void Spend(size_t entries, size_t bytes);

 private:
  // These need the budget's mutex.
  Tree& FindTree();
  Census CensusOf(const Tree& tree) const;
  NewFilter Describe(const Tree& tree, const Census& census,
                     double entries) const;

  const std::shared_ptr<Budget> budget_;
  const TreeId tree_id_;
  const bool partitioned_;
  // Whether the table reader will hold the filter for the file's lifetime.
  const bool stays_resident_;
  BuiltFile file_;
};

class Budget::Resident {
 public:
  Resident(std::shared_ptr<Budget> budget, const Note& note,
           size_t block_bytes);
  ~Resident();

 private:
  const std::shared_ptr<Budget> budget_;
  const Note note_;
  const Tally tally_;
};

}  // namespace trommel::plugin
