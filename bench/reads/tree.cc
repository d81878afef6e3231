#include "bench/reads/tree.h"

#include <algorithm>
#include <tuple>

#include "bench/common/status.h"
#include "plugin/budget/allocation.h"

namespace trommel::bench {
namespace {

using FileInfo = rocksdb::LiveFileMetaData;

bool AnyOverlap(std::vector<FileInfo> files) {
  std::sort(files.begin(), files.end(), [](const auto& a, const auto& b) {
    return a.smallestkey < b.smallestkey;
  });
  return std::adjacent_find(files.begin(), files.end(),
                            [](const auto& a, const auto& b) {
                              return b.smallestkey <= a.largestkey;
                            }) != files.end();
}

}  // namespace

SortedRun Tree::Total() const {
  SortedRun total;
  for (const SortedRun& run : runs) {
    total.files += run.files;
    total.entries += run.entries;
    total.filter_bytes += run.filter_bytes;
  }
  return total;
}

double Tree::Limit(double bits_per_key) const {
  std::vector<double> entries(files_overlap ? runs.size() : 1);
  for (size_t i = 0; i < runs.size(); ++i) {
    entries[files_overlap ? i : 0] += runs[i].entries;
  }
  return plugin::WastedReadsLimit(entries, bits_per_key);
}

bool Tree::HasSameRuns(const Tree& other) const {
  return std::equal(runs.begin(), runs.end(), other.runs.begin(),
                    other.runs.end(), [](const auto& a, const auto& b) {
                      return a.level == b.level && a.entries == b.entries;
                    });
}

Tree DescribeTree(rocksdb::DB& db) {
  std::vector<FileInfo> files;
  db.GetLiveFilesMetaData(&files);
  std::sort(files.begin(), files.end(), [](const auto& a, const auto& b) {
    return std::tie(a.level, b.largest_seqno, b.file_number) <
           std::tie(b.level, a.largest_seqno, a.file_number);
  });
  rocksdb::TablePropertiesCollection tables;
  Check(db.GetPropertiesOfAllTables(&tables), db.GetName());

  Tree tree;
  tree.files_overlap = AnyOverlap(files);
  for (const FileInfo& file : files) {
    const rocksdb::TableProperties& table =
        *tables.at(file.directory + "/" + file.relative_filename);
    if (file.level == 0 || tree.runs.empty() ||
        tree.runs.back().level != file.level) {
      tree.runs.push_back({file.level});
    }
    SortedRun& run = tree.runs.back();
    run.files += 1;
    run.entries += table.num_entries;
    run.filter_bytes += table.filter_size;
    tree.data_bytes[file.relative_filename] = table.data_size;
  }
  return tree;
}

}  // namespace trommel::bench
