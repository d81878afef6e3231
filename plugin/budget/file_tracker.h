// Ties one new file to its tree, for as long as its builder lives. There is one
// kind for each way of knowing the tree: the listener, and InferredTree.
#pragma once

#include <optional>
#include <string>

#include "core/block/hash_list.h"
#include "plugin/budget/live_file.h"
#include "plugin/budget/tree.h"

namespace trommel::plugin {

class FileTracker {
 public:
  virtual ~FileTracker() = default;

  virtual Tree& tree() = 0;

  // A builder never sees range deletions, which stretch a file's range. Returns
  // a key that this file is expected to reach in that way. Called at most once.
  virtual std::optional<std::string> StretchedTo() = 0;

  // Before each filter or partition is planned. Returns the change to the
  // tree's size that the file's compaction has made so far, and that the tree
  // does not yet show.
  virtual FilterSize BeforeFilter(const block::HashList& hashes) = 0;

  // After each: `filter` is the new one, and `range` that of the file so far.
  virtual void AfterFilter(const FilterSize& filter, const KeyRange& range) = 0;
};

}  // namespace trommel::plugin
