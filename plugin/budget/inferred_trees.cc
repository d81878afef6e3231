#include "plugin/budget/inferred_trees.h"

#include <algorithm>
#include <atomic>
#include <iterator>

#include "core/base/hash.h"

namespace trommel::plugin {

struct InferredTrees::Entry {
  InferredTree tree;
  // When the last file was begun.
  std::atomic<size_t> log_bytes{0};
};

namespace {

// SetOptions makes a new policy object and does not validate it. That object
// finds its predecessor's trees here.
class Predecessors {
 public:
  using Entry = InferredTrees::Entry;

  static Predecessors& Get() {
    // Never destroyed: RocksDB's threads may outlive static objects.
    static auto* const predecessors = new Predecessors;
    return *predecessors;
  }

  void Add(const InferredTrees::Key& key, const std::shared_ptr<Entry>& entry) {
    const std::lock_guard<std::mutex> lock(mutex_);
    for (auto old = entries_.begin(); old != entries_.end();) {
      old = old->second.expired() ? entries_.erase(old) : std::next(old);
    }
    entries_[key] = entry;
  }

  std::shared_ptr<Entry> Find(const InferredTrees::Key& key) {
    const std::lock_guard<std::mutex> lock(mutex_);
    const auto found = entries_.find(key);
    return found == entries_.end() ? nullptr : found->second.lock();
  }

 private:
  std::mutex mutex_;
  std::map<InferredTrees::Key, std::weak_ptr<Entry>> entries_;
};

}  // namespace

void InferredTrees::OnValidate(const rocksdb::DBOptions& options) {
  const std::lock_guard<std::mutex> lock(mutex_);
  ++validations_;
  one_database_opening_ = std::all_of(
      opened_.begin(), opened_.end(),
      [](const auto& family) { return !family.second.levels_built.empty(); });
  if (one_database_opening_) opened_.clear();
  // A log that the user supplies goes on from one database to the next.
  for (auto tree = trees_.begin(); tree != trees_.end();) {
    tree = tree->first.second == options.info_log.get() ? trees_.erase(tree)
                                                        : std::next(tree);
  }
}

void InferredTrees::OnBlockOpened(std::string_view block, const Note& note) {
  constexpr size_t kMostBlocks = 65536;
  constexpr size_t kFingerprintedBytes = 256;
  const std::lock_guard<std::mutex> lock(mutex_);
  if (!one_database_opening_) return;
  OpenedBlocks& opened = opened_[note.family];
  const int level = LevelOf(note.place);
  if (opened.levels_built.count(level) != 0 ||
      opened.levels_built.count(kBottomLevel) != 0 ||
      opened.fingerprints.size() == kMostBlocks) {
    return;
  }
  const uint64_t fingerprint =
      HashKey(block.substr(block.size() / 2, kFingerprintedBytes));
  if (opened.fingerprints.insert(fingerprint).second) {
    opened.sizes[level] += {static_cast<double>(note.entries),
                            8.0 * static_cast<double>(block.size())};
  }
}

void InferredTrees::OnListenerSeen(uint32_t family) {
  const std::lock_guard<std::mutex> lock(mutex_);
  opened_[family] = {{}, {}, {kBottomLevel}, {}};
}

std::shared_ptr<InferredTree> InferredTrees::Find(uint32_t family, int level,
                                                  const rocksdb::Logger* log) {
  const size_t log_bytes = log == nullptr ? 0 : log->GetLogFileSize();
  const Key key(family, log);
  const std::lock_guard<std::mutex> lock(mutex_);
  // Nothing says when a column family is dropped.
  constexpr size_t kMostTrees = 1024;
  if (trees_.size() >= kMostTrees && trees_.count(key) == 0) {
    trees_.erase(std::min_element(
        trees_.begin(), trees_.end(), [](const auto& a, const auto& b) {
          return a.second.last_use < b.second.last_use;
        }));
  }
  Known& known = trees_[key];
  bool may_be_reopened = known.validations != validations_;
  if (known.entry == nullptr && validations_ == 0) {
    known.entry = Predecessors::Get().Find(key);
    may_be_reopened = true;
  }
  OpenedBlocks& opened = opened_[family];
  // A new database's log may have an old one's address, but it starts empty.
  if (known.entry == nullptr || known.entry->tree.broken() ||
      (may_be_reopened && log_bytes <= known.entry->log_bytes)) {
    known.entry = std::make_shared<Entry>();
    Predecessors::Get().Add(key, known.entry);
    if (opened.levels_built.empty()) opened.heir = known.entry;
  }
  if (one_database_opening_ && opened.levels_built.count(kBottomLevel) == 0 &&
      opened.heir.lock() == known.entry) {
    for (const auto& [older_level, size] : opened.sizes) {
      if (opened.levels_built.count(older_level) == 0) {
        known.entry->tree.SetOlderFiles(older_level, size);
      }
    }
  }
  opened.levels_built.insert(level);
  // Nothing that is left to learn is worth the memory.
  if (level == kBottomLevel) opened.fingerprints = {};
  known.entry->log_bytes = log_bytes;
  known.validations = validations_;
  known.last_use = ++uses_;
  return {known.entry, &known.entry->tree};
}

}  // namespace trommel::plugin
