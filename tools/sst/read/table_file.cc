#include "tools/sst/read/table_file.h"

#include <rocksdb/cache.h>
#include <rocksdb/file_system.h>
#include <rocksdb/table.h>

#include <algorithm>
#include <utility>

#include "tools/common/error.h"
#include "tools/sst/read/entry_reader.h"

namespace trommel::tools::sst {
namespace {

constexpr std::string_view kBuiltinName = "rocksdb.BuiltinBloomFilter";

struct StoredFilter {
  // The policy's CompatibilityName.
  std::string name;
  BlockHandle handle;
  bool partitioned = false;
};

std::optional<StoredFilter> FindFilter(const Layout& layout) {
  for (const auto& [name, handle] : layout.meta_blocks()) {
    const size_t dot = name.find('.');
    const std::string form = name.substr(0, dot);
    if (form == "fullfilter" || form == "partitionedfilter") {
      return {{name.substr(dot + 1), handle, form == "partitionedfilter"}};
    }
    // One filter for each data block, which RocksDB no longer reads.
    if (form == "filter") return {{name, handle}};
  }
  return std::nullopt;
}

// Needed before RocksDB opens the file, so it cannot come from RocksDB.
KeyOrder ReadKeyOrder(const Layout& layout) {
  std::map<std::string, std::string> properties = layout.ReadProperties();
  const std::string& comparator = properties["rocksdb.comparator"];
  if (properties["rocksdb.user.defined.timestamps.persisted"] ==
      std::string(1, '\0')) {
    return {comparator, 0};
  }
  return {comparator, std::max(KeyOrder::BuiltinTimestampBytes(comparator),
                               properties["rocksdb.timestamp_min"].size())};
}

// Keeps the filter blocks that RocksDB reads and checks as it opens a file.
class RecordingPolicy final : public rocksdb::FilterPolicy {
 public:
  const char* Name() const override { return "trommel.recorder"; }
  const char* CompatibilityName() const override { return kBuiltinName.data(); }
  rocksdb::FilterBitsBuilder* GetBuilderWithContext(
      const rocksdb::FilterBuildingContext& /*context*/) const override {
    return nullptr;
  }
  rocksdb::FilterBitsReader* GetFilterBitsReader(
      const rocksdb::Slice& contents) const override {
    blocks_.push_back(contents.ToString());
    return nullptr;
  }

  std::vector<std::string> TakeBlocks() { return std::move(blocks_); }

 private:
  mutable std::vector<std::string> blocks_;
};

// RocksDB reads ahead the last 512 KiB of each file that it opens.
class NoReadAheadFileSystem final : public rocksdb::FileSystemWrapper {
 public:
  NoReadAheadFileSystem() : FileSystemWrapper(FileSystem::Default()) {}

  const char* Name() const override { return "trommel.NoReadAhead"; }
  rocksdb::IOStatus NewRandomAccessFile(
      const std::string& path, const rocksdb::FileOptions& options,
      std::unique_ptr<rocksdb::FSRandomAccessFile>* file,
      rocksdb::IODebugContext* context) override {
    rocksdb::IOStatus status =
        target()->NewRandomAccessFile(path, options, file, context);
    if (status.ok()) *file = std::make_unique<File>(std::move(*file));
    return status;
  }

 private:
  struct File final : rocksdb::FSRandomAccessFileOwnerWrapper {
    using FSRandomAccessFileOwnerWrapper::FSRandomAccessFileOwnerWrapper;
    rocksdb::IOStatus Prefetch(uint64_t /*offset*/, size_t /*bytes*/,
                               const rocksdb::IOOptions& /*options*/,
                               rocksdb::IODebugContext* /*context*/) override {
      return rocksdb::IOStatus::OK();
    }
  };
};

rocksdb::Options ReaderOptions(TableFile::Access access,
                               std::shared_ptr<RecordingPolicy> recorder) {
  rocksdb::BlockBasedTableOptions table_options;
  table_options.filter_policy = std::move(recorder);
  // Partitions are read on opening only if there is a cache to offer them to.
  table_options.block_cache = rocksdb::NewLRUCache(0, 0);
  rocksdb::Options options;
  options.table_factory.reset(
      rocksdb::NewBlockBasedTableFactory(table_options));
  if (access == TableFile::Access::kMetadata) {
    // Never destroyed, like the default Env that it stands on.
    static rocksdb::Env* const env =
        rocksdb::NewCompositeEnv(std::make_shared<NoReadAheadFileSystem>())
            .release();
    options.env = env;
  }
  return options;
}

TableFacts FactsFrom(const rocksdb::TableProperties& properties,
                     KeyOrder order) {
  TableFacts facts;
  facts.keys = properties.num_entries - properties.num_range_deletions;
  facts.entries = properties.num_filter_entries > 0
                      ? properties.num_filter_entries
                      : facts.keys;
  facts.filter_bytes = properties.filter_size;
  const auto& collected = properties.user_collected_properties;
  const auto whole_keys =
      collected.find(rocksdb::BlockBasedTablePropertyNames::kWholeKeyFiltering);
  facts.whole_keys = whole_keys == collected.end() || whole_keys->second != "0";
  if (properties.prefix_extractor_name != "nullptr") {
    facts.prefix_extractor = properties.prefix_extractor_name;
  }
  facts.policy_name = properties.filter_policy_name;
  facts.family = properties.column_family_name;
  facts.order = std::move(order);
  return facts;
}

void ThrowIfFailed(const rocksdb::Status& status) {
  if (!status.ok()) throw Error(status.ToString());
}

// Pairs the recorded blocks with the sizes that the file lists. RocksDB skips
// an empty block, and says nothing when a filter's checksum is wrong.
std::vector<std::string> MatchBlocks(
    std::vector<std::string> recorded,
    const std::vector<PartitionEntry>& listed) {
  std::vector<std::string> blocks;
  auto next = recorded.begin();
  for (const PartitionEntry& entry : listed) {
    if (entry.handle.size == 0) {
      blocks.emplace_back();
    } else if (next != recorded.end() && next->size() == entry.handle.size) {
      blocks.push_back(std::move(*next++));
    } else {
      throw Error("corrupt: a filter block fails its checksum");
    }
  }
  return blocks;
}

}  // namespace

TableFile::TableFile(const std::string& path, Access access) : layout_(path) {
  const std::optional<StoredFilter> stored = FindFilter(layout_);
  const auto recorder = std::make_shared<RecordingPolicy>();
  KeyOrder order = ReadKeyOrder(layout_);
  reader_ =
      std::make_unique<EntryReader>(order, ReaderOptions(access, recorder));
  const rocksdb::Status opened = reader_->table().Open(path);
  if (layout_.format_version() > 5 &&
      opened.ToString().find("version") != std::string::npos) {
    throw Error(DescribeNewerFormat(layout_.format_version()));
  }
  ThrowIfFailed(opened);
  const auto properties = reader_->table().GetTableProperties();
  if (properties == nullptr) {
    throw Error("corrupt: its table properties fail their checksum");
  }
  facts_ = FactsFrom(*properties, std::move(order));
  if (!stored || stored->handle.size == 0) return;

  partition_index_ = {{"", stored->handle}};
  if (stored->partitioned) {
    partition_index_ = layout_.ReadPartitionIndex(
        stored->handle, properties->index_value_is_delta_encoded != 0);
    facts_.partitions = partition_index_.size();
  }
  if (stored->name != kBuiltinName) {
    facts_.foreign_name = stored->name;
    return;
  }
  for (std::string& block :
       MatchBlocks(recorder->TakeBlocks(), partition_index_)) {
    filters_.emplace_back(std::move(block));
  }
  for (size_t i = 0; i + 1 < partition_index_.size(); ++i) {
    const std::string& separator = partition_index_[i].separator;
    partition_ends_.push_back(properties->index_key_is_user_key != 0
                                  ? facts_.order.ParseUserKey(separator)
                                  : facts_.order.ParseEntry(separator));
  }
}

TableFile::~TableFile() = default;

size_t TableFile::FilterFor(const Position& position) const {
  return std::partition_point(partition_ends_.begin(), partition_ends_.end(),
                              [&](const Position& end) {
                                return facts_.order.Compare(end, position) < 0;
                              }) -
         partition_ends_.begin();
}

void TableFile::VerifyChecksums() {
  ThrowIfFailed(reader_->table().VerifyChecksum());
}

void TableFile::ForEachEntry(
    const std::function<void(std::string_view)>& visit) {
  // Opening and scanning read these meta blocks, and all other blocks, so a
  // second pass is needed only for a file that has others.
  const auto is_read_anyway = [&](const auto& block) {
    const std::string& name = block.first;
    return name == "rocksdb.properties" || name == "rocksdb.index" ||
           name == "rocksdb.range_del" ||
           name.find(kBuiltinName) != std::string::npos;
  };
  if (!std::all_of(layout_.meta_blocks().begin(), layout_.meta_blocks().end(),
                   is_read_anyway)) {
    VerifyChecksums();
  }
  ThrowIfFailed(reader_->ForEach(visit));
}

std::optional<std::string> TableFile::FirstEntry(
    std::optional<std::string_view> key) {
  std::optional<std::string> entry;
  ThrowIfFailed(reader_->First(key, entry));
  return entry;
}

}  // namespace trommel::tools::sst
