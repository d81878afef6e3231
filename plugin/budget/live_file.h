// What the budget knows of one SST file.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace trommel::plugin {

// The first and last user key, without timestamps.
struct KeyRange {
  std::string first;
  std::string last;
};

// Of one file, or of several together.
struct FileSizes {
  void Add(const FileSizes& other, double times = 1) {
    files += times * other.files;
    file_bytes += times * other.file_bytes;
    entries += times * other.entries;
    filtered_entries += times * other.filtered_entries;
    filter_bytes += times * other.filter_bytes;
    index_bytes += times * other.index_bytes;
    other_filters += times * other.other_filters;
  }

  double files = 0;
  double file_bytes = 0;
  // Those in the filter, or the keys of a file that has none.
  double entries = 0;
  // Only the former.
  double filtered_entries = 0;
  double filter_bytes = 0;
  double index_bytes = 0;
  // The files whose filter is not Trommel's.
  double other_filters = 0;
};

struct LiveFile {
  int level = 0;
  uint64_t file_bytes = 0;
  // From the file's properties, once they have been read.
  std::optional<FileSizes> sizes;
  bool has_built_in_bloom = false;
  // Null until the files are next listed, unless its builder saw the keys.
  std::shared_ptr<const KeyRange> range;
};

}  // namespace trommel::plugin
