// Sorts a layer's rows by block, in linear time and in cache-sized shards.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "core/block/hash_list.h"
#include "core/block/ribbon/kernels.h"

namespace trommel::block::ribbon {

class Sorter {
 public:
  // Visits every block of the layer in order, in runs of whole buckets. Frees
  // the pages of `hashes` as it reads them.
  void ForEachShard(HashList hashes, size_t layer_blocks,
                    const std::function<void(SortedRows)>& visit);

  // Sorts rows that all start in the `count` blocks from `first_block`. The
  // result lasts until the next call.
  SortedRows Sort(const HashList& hashes, size_t layer_blocks,
                  size_t first_block, size_t count);

 private:
  std::vector<uint64_t> rows_;
  std::vector<size_t> starts_;
};

}  // namespace trommel::block::ribbon
