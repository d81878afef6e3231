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

// From the newest sorted run to the oldest.
std::vector<std::vector<rocksdb::LiveFileMetaData>> LiveFilesByRun(
    const OpenStore& store) {
  std::vector<rocksdb::LiveFileMetaData> files;
  store.db->GetLiveFilesMetaData(&files);
  // RocksDB lists a level's files in the order in which a lookup meets them.
  std::vector<std::vector<rocksdb::LiveFileMetaData>> runs;
  for (const rocksdb::LiveFileMetaData& file : files) {
    if (file.column_family_name != store.family->GetName()) continue;
    if (file.level == 0 || runs.empty() || runs.back()[0].level != file.level) {
      runs.emplace_back();
    }
    runs.back().push_back(file);
  }
  return runs;
}

}  // namespace

void FileLoad::Add(const FileLoad& other) {
  entries += other.entries;
  filter_bytes += other.filter_bytes;
  misses += other.misses;
  wasted_reads += other.wasted_reads;
}

FileLoad Sum(const std::vector<FileLoad>& run) {
  FileLoad sum = {run.front().id, run.front().level};
  for (const FileLoad& file : run) sum.Add(file);
  return sum;
}

FileLoad Checkpoint::Total(std::optional<size_t> store) const {
  FileLoad total;
  for (const std::vector<FileLoad>& run : runs) {
    for (const FileLoad& file : run) {
      if (file.in_budget && (!store || file.id.first == *store))
        total.Add(file);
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

void Surveyor::Survey(size_t store, const OpenStore& open,
                      const Traffic& traffic, Checkpoint& checkpoint) {
  const DataSet& data = stage_.data;
  // The lookups that no newer file has answered.
  std::vector<float> unanswered = traffic.FoundShares(store);
  const auto runs = LiveFilesByRun(open);
  for (const auto& files : runs) {
    // The oldest run has every key that is still sought.
    const bool passes_finds = !unanswered.empty() && &files != &runs.back();
    std::vector<FileLoad>& run = checkpoint.runs.emplace_back();
    for (const rocksdb::LiveFileMetaData& file : files) {
      const FileId id = {store, file.file_number};
      const Contents& contents = ContentsOf(id, file, passes_finds);
      const KeyRange range = {data.LowerBound(file.smallestkey),
                              data.LowerBound(file.largestkey + '\0')};
      FileLoad load = {id, file.level, contents.entries, contents.filter_bytes,
                       traffic.MissingShare(store, range)};
      if (passes_finds) {
        for (const uint32_t key : contents.keys) unanswered[key] = 0;
        load.misses =
            std::accumulate(unanswered.data() + range.begin,
                            unanswered.data() + range.end, load.misses);
      }
      load.in_budget = stage_.scene.form != Scene::Form::kGrowing ||
                       !stage_.options.optimize_filters_for_hits ||
                       load.filter_bytes > 0 || load.misses > 0;
      run.push_back(load);
    }
  }
}

const Surveyor::Contents& Surveyor::ContentsOf(
    const FileId& id, const rocksdb::LiveFileMetaData& file, bool with_keys) {
  const auto [entry, is_new] = contents_.try_emplace(id);
  Contents& contents = entry->second;
  if (!is_new && (!contents.keys.empty() || !with_keys)) return contents;

  // Opening a table loads all its partitions, if the cache can hold them.
  rocksdb::BlockBasedTableOptions table;
  table.block_cache = rocksdb::NewLRUCache(size_t{1} << 36, 0);
  const Policy& policy = contender_.stores[id.first].policy;
  if (is_new && policy.has_filter()) {
    table.filter_policy = std::make_shared<BlockCopier>(policy, filters_[id]);
  }
  rocksdb::Options options;
  options.table_factory.reset(NewBlockBasedTableFactory(table));
  const std::string path = file.directory + "/" + file.relative_filename;
  rocksdb::SstFileReader reader(options);
  Check(reader.Open(path), path);
  contents.entries = reader.GetTableProperties()->num_entries;
  contents.filter_bytes = reader.GetTableProperties()->filter_size;
  if (!with_keys) return contents;

  rocksdb::ReadOptions read;
  read.fill_cache = false;
  const std::unique_ptr<rocksdb::Iterator> keys(reader.NewIterator(read));
  size_t index = 0;
  for (keys->SeekToFirst(); keys->Valid(); keys->Next()) {
    index = stage_.data.LowerBound(keys->key().ToStringView(), index);
    contents.keys.push_back(index);
  }
  Check(keys->status(), path);
  return contents;
}

}  // namespace trommel::bench
