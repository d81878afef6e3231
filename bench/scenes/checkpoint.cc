#include "bench/scenes/checkpoint.h"

#include <rocksdb/cache.h>
#include <rocksdb/sst_file_reader.h>

#include <algorithm>
#include <memory>
#include <numeric>

#include "bench/common/status.h"
#include "plugin/budget/allocation.h"
#include "plugin/rocksdb_version.h"

namespace trommel::bench {
namespace {

// Copies the filter blocks that RocksDB hands to `policy` as it opens a table.
class BlockCopier final : public rocksdb::FilterPolicy {
 public:
  BlockCopier(const Policy& policy, std::vector<std::string>& blocks)
      : name_(policy.Create()->CompatibilityName()), blocks_(blocks) {}

  const char* Name() const override { return "BlockCopier"; }
  const char* CompatibilityName() const override { return name_.c_str(); }

  rocksdb::FilterBitsBuilder* GetBuilderWithContext(
      const rocksdb::FilterBuildingContext&) const override {
    return nullptr;
  }

  rocksdb::FilterBitsReader* GetFilterBitsReader(
      const rocksdb::Slice& block) const override {
    blocks_.push_back(block.ToString());
    return nullptr;
  }

 private:
  std::string name_;
  std::vector<std::string>& blocks_;
};

}  // namespace

void FileLoad::Add(const FileLoad& other) {
  entries += other.entries;
  filter_bytes += other.filter_bytes;
  misses += other.misses;
  wasted_reads += other.wasted_reads;
}

FileLoad Sum(const std::vector<FileLoad>& files) {
  FileLoad sum;
  for (const FileLoad& file : files) {
    sum.level = file.level;
    sum.Add(file);
  }
  return sum;
}

FileLoad Checkpoint::Total() const {
  FileLoad total;
  for (const std::vector<FileLoad>& run : runs) {
    for (const FileLoad& file : run) {
      if (file.in_budget) total.Add(file);
    }
  }
  return total;
}

double Checkpoint::Limit(double bits_per_key) const {
  std::vector<plugin::Demand> demands;
  for (const std::vector<FileLoad>& run : runs) {
    for (const FileLoad& file : run) {
      if (!file.in_budget) continue;
      demands.push_back({static_cast<double>(file.entries), file.misses});
    }
  }
  return plugin::WastedReadsLimit(demands, bits_per_key);
}

Surveyor::Surveyor(const Experiment& experiment, const Policy& policy)
    : experiment_(experiment), policy_(policy) {}

Checkpoint Surveyor::Survey(rocksdb::DB& db, const Traffic& traffic) {
  const DataSet& data = experiment_.data;
  // The lookups that no newer file has answered.
  std::vector<float> unanswered = traffic.FoundShares();
  Checkpoint checkpoint;
  for (const auto& files : LiveFilesByRun(db)) {
    std::vector<FileLoad>& run = checkpoint.runs.emplace_back();
    for (const rocksdb::LiveFileMetaData& file : files) {
      const Contents& contents = ContentsOf(file);
      for (const uint32_t key : contents.keys) unanswered[key] = 0;
      const KeyRange range = {data.LowerBound(file.smallestkey),
                              data.LowerBound(file.largestkey + '\0')};
      FileLoad load = {file.level, file.file_number, contents.entries,
                       contents.filter_bytes};
      load.misses = std::accumulate(unanswered.data() + range.begin,
                                    unanswered.data() + range.end,
                                    traffic.MissingShare(range));
      load.in_budget = !experiment_.options.optimize_filters_for_hits ||
                       load.filter_bytes > 0 || load.misses > 0;
      run.push_back(load);
    }
  }
  return checkpoint;
}

const Surveyor::Contents& Surveyor::ContentsOf(
    const rocksdb::LiveFileMetaData& file) {
  const auto [entry, is_new] = contents_.try_emplace(file.file_number);
  Contents& contents = entry->second;
  if (!is_new) return contents;

  // Opening a table loads all its partitions, if the cache can hold them.
  rocksdb::BlockBasedTableOptions table;
  table.block_cache = rocksdb::NewLRUCache(size_t{1} << 36, 0);
  std::vector<std::string>& blocks = filters_[file.file_number];
  if (policy_.has_filter()) {
    table.filter_policy = std::make_shared<BlockCopier>(policy_, blocks);
  }
  rocksdb::Options options;
  options.table_factory.reset(NewBlockBasedTableFactory(table));
  const std::string path = file.directory + "/" + file.relative_filename;
  rocksdb::SstFileReader reader(options);
  Check(reader.Open(path), path);
  contents.entries = reader.GetTableProperties()->num_entries;
  contents.filter_bytes = reader.GetTableProperties()->filter_size;
  if (experiment_.settings.scene->found_share() == 0) return contents;

  rocksdb::ReadOptions read;
  read.fill_cache = false;
  const std::unique_ptr<rocksdb::Iterator> keys(reader.NewIterator(read));
  size_t index = 0;
  for (keys->SeekToFirst(); keys->Valid(); keys->Next()) {
    index = experiment_.data.LowerBound(keys->key().ToStringView(), index);
    contents.keys.push_back(index);
  }
  Check(keys->status(), path);
  return contents;
}

}  // namespace trommel::bench
