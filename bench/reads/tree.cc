#include "bench/reads/tree.h"

#include <algorithm>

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
  std::vector<plugin::Demand> demands(files_overlap ? runs.size() : 1, {0, 1});
  for (size_t i = 0; i < runs.size(); ++i) {
    demands[files_overlap ? i : 0].entries += runs[i].entries;
  }
  return plugin::WastedReadsLimit(demands, bits_per_key);
}

bool Tree::HasSameRuns(const Tree& other) const {
  return std::equal(runs.begin(), runs.end(), other.runs.begin(),
                    other.runs.end(), [](const auto& a, const auto& b) {
                      return a.level == b.level && a.entries == b.entries;
                    });
}

std::vector<std::vector<FileInfo>> LiveFilesByRun(rocksdb::DB& db) {
  std::vector<FileInfo> files;
  db.GetLiveFilesMetaData(&files);
  // RocksDB lists a level's files in the order in which a lookup meets them.
  std::vector<std::vector<FileInfo>> runs;
  for (const FileInfo& file : files) {
    if (file.level == 0 || runs.empty() || runs.back()[0].level != file.level) {
      runs.emplace_back();
    }
    runs.back().push_back(file);
  }
  return runs;
}

Tree DescribeTree(rocksdb::DB& db) {
  rocksdb::TablePropertiesCollection tables;
  Check(db.GetPropertiesOfAllTables(&tables), db.GetName());

  Tree tree;
  std::vector<FileInfo> all;
  for (const std::vector<FileInfo>& files : LiveFilesByRun(db)) {
    SortedRun run = {files[0].level, files.size()};
    for (const FileInfo& file : files) {
      const rocksdb::TableProperties& table =
          *tables.at(file.directory + "/" + file.relative_filename);
      run.entries += table.num_entries;
      run.filter_bytes += table.filter_size;
      tree.data_bytes[file.relative_filename] = table.data_size;
      all.push_back(file);
    }
    tree.runs.push_back(run);
  }
  tree.files_overlap = AnyOverlap(all);
  return tree;
}

}  // namespace trommel::bench
