// Finds a builder's InferredTree, and starts a new one when a database has been
// opened. A builder's only clue to its database is the info log.
#pragma once

#include <rocksdb/env.h>
#include <rocksdb/options.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <string_view>
#include <unordered_set>
#include <utility>

#include "plugin/budget/inferred_tree.h"
#include "plugin/budget/note.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// One for each policy object. Thread-safe.
class InferredTrees {
 public:
  // A database may be about to open. The call may also come from a user, or
  // from an Open that will fail, so it disturbs a tree only if it names that
  // tree's log.
  void OnValidate(const rocksdb::DBOptions& options);

  // The blocks that RocksDB opens after a validation tell what that database
  // already holds, at each level until the policy has built a file there.
  void OnBlockOpened(std::string_view block, const Note& note);

  // A listener knows this column family, so its blocks need not be collected.
  void OnListenerSeen(uint32_t family);

  // For a new file at `level`, which may be kBottomLevel. `family` is as in
  // Note, and `log` may be null.
  std::shared_ptr<InferredTree> Find(uint32_t family, int level,
                                     const rocksdb::Logger* log);

  using Key = std::pair<uint32_t, const rocksdb::Logger*>;
  struct Entry;

 private:
  struct OpenedBlocks {
    // A block may be opened many times: by the cache, or by a read-only open.
    std::unordered_set<uint64_t> fingerprints;
    SizeByLevel sizes;
    std::set<int> levels_built;
    // The first tree to build a file.
    std::weak_ptr<Entry> heir;
  };
  struct Known {
    std::shared_ptr<Entry> entry;
    uint64_t validations = 0;
    uint64_t last_use = 0;
  };

  std::mutex mutex_;
  std::map<Key, Known> trees_;
  std::map<uint32_t, OpenedBlocks> opened_;
  // False if the opened blocks may be those of several databases.
  bool one_database_opening_ = false;
  uint64_t validations_ = 0;
  uint64_t uses_ = 0;
};

}  // namespace trommel::plugin
