// The blocks that lookups of missing keys meet in a column family, as they are
// today or as they would be under other options.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "tools/sst/analyse/inspect.h"

namespace trommel::tools::sst {

// The filters or the indexes of some files.
struct MetaBlocks {
  double AllBytes() const { return blocks.bytes() + top_level_bytes; }

  // One for each file, or their partitions.
  BlockSizes blocks;
  bool is_partitioned = false;
  double top_level_bytes = 0;
};

// Files of one sorted run that are alike. Sizes are for all of them together.
struct FileGroup {
  size_t run = 0;
  const FileReport* example = nullptr;
  double files = 0;
  // Per missing key.
  double lookups = 0;
  double reopens = 0;
  // What filters would hold under the present options.
  double entries = 0;
  double data_blocks = 0;
  double data_bytes = 0;
  MetaBlocks index;
  // Empty unless lookups consult it.
  MetaBlocks filter;
  double fp_rate = 1;
};

struct Layout {
  // Borrows the family. Files of unknown levels count as one sorted run.
  explicit Layout(const FamilyReport& report);

  // Whether a policy would build these files a filter that is used.
  bool CanFilter(const FileGroup& group) const;
  bool CanHaveFilters() const {
    return !groups.empty() && CanFilter(groups.front());
  }
  double Entries() const;
  double FilterBytes() const;
  double WastedReads() const;

  // With Trommel's filters, wherever there can be any.
  Layout WithBits(
      const std::function<double(const FileGroup&)>& bits_per_key) const;
  // With the same filters and indexes, cut into partitions.
  Layout Partitioned() const;

  const FamilyReport* family;
  FamilyOptions options;
  // In the order of their runs.
  std::vector<FileGroup> groups;
  // Otherwise the family's own figures hold, which include unused filters.
  bool has_new_filters = false;
};

}  // namespace trommel::tools::sst
