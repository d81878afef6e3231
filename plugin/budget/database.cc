#include "plugin/budget/database.h"

#include <rocksdb/metadata.h>

#include <algorithm>
#include <cstdlib>
#include <iterator>
#include <utility>

#include "core/base/hash.h"
#include "plugin/budget/pool.h"
#include "plugin/info_log.h"
#include "plugin/sst/read_properties.h"

namespace trommel::plugin {
namespace {

// About 20 ms, on storage that takes a millisecond to open or to read a file.
constexpr size_t kReadsPerEvent = 8;
// The files are listed again after a quarter as many changes as there are
// files. So a change costs four listed files, however large the tree.
constexpr size_t kListedFilesPerChange = 4;
// No event ends a flush that failed. It is forgotten after this many jobs.
constexpr int kLongestFlush = 1000;

void SetSizes(const rocksdb::TableProperties& table, LiveFile& file) {
  // Releases before 6.22 did not count a filter's entries.
  const auto entries = static_cast<double>(table.num_filter_entries > 0
                                               ? table.num_filter_entries
                                               : table.num_entries);
  const bool has_filter = table.filter_size > 0;
  file.file_bytes = table.data_size + table.index_size + table.filter_size;
  file.sizes = {
      1,
      static_cast<double>(file.file_bytes),
      entries,
      has_filter ? entries : 0,
      static_cast<double>(table.filter_size),
      static_cast<double>(table.index_size),
      has_filter && table.filter_policy_name != kPluginName ? 1.0 : 0};
  file.has_built_in_bloom =
      table.filter_policy_name == "bloomfilter" ||
      table.filter_policy_name.find("Bloom") != std::string::npos;
}

LiveFile FileOrNew(const Store& store, uint64_t number) {
  const auto found = store.files().find(number);
  return found == store.files().end() ? LiveFile() : found->second;
}

// Of a file that was live before its properties were known.
void PutSizes(Store& store, uint64_t number,
              const rocksdb::TableProperties& table) {
  const auto found = store.files().find(number);
  if (found == store.files().end() || found->second.sizes) return;
  LiveFile file = found->second;
  SetSizes(table, file);
  store.Put(number, std::move(file));
  if (store.pool() != nullptr) store.pool()->OnInherited();
}

// A file that `job` built or moved. `table` may be null.
LiveFile Output(const Store& store, const Job& job, uint64_t number, int level,
                const rocksdb::TableProperties* table) {
  LiveFile file = FileOrNew(store, number);
  file.level = level;
  if (table != nullptr) SetSizes(*table, file);
  const auto range = job.ranges.find(number);
  if (file.range == nullptr && range != job.ranges.end()) {
    file.range = range->second;
  }
  return file;
}

Job TakeJob(Store& store, int id) {
  auto job = store.jobs.extract(id);
  return job.empty() ? Job() : std::move(job.mapped());
}

}  // namespace

uint64_t FileNumber(const std::string& path) {
  return std::strtoull(&path[path.rfind('/') + 1], nullptr, 10);
}

Database::Database(rocksdb::DB& db)
    : db_(db), path_(db.GetName()), options_(db.GetDBOptions()) {
  db.GetDbIdentity(identity_).PermitUncheckedError();
  if (options_.compaction_service != nullptr) {
    LogWarning(options_.info_log.get(),
               "remote compaction cannot see this database's files or lookups, "
               "so its filters go by level alone under trommel:N, and get a "
               "fixed size under trommel:fit or a cap");
  }
}

Database::~Database() {
  const BudgetLock lock(BudgetMutex());
  while (!stores_.empty()) Close(stores_.begin());
}

void Database::OnFlushBegin(const rocksdb::FlushJobInfo& info) {
  SampleMoreOften();
  if (const auto store = Open(info.cf_name, info.cf_id)) {
    const BudgetLock lock(BudgetMutex());
    store->jobs[info.job_id].is_flush = true;
    newest_job_ = std::max(newest_job_, info.job_id);
  }
  Refresh();
}

void Database::OnFlushCompleted(const rocksdb::FlushJobInfo& info) {
  const std::lock_guard listing_lock(listing_mutex_);
  const BudgetLock lock(BudgetMutex());
  --changes_left_;
  const std::shared_ptr<Store> store = Find(info.cf_name, info.cf_id);
  if (store == nullptr) return;
  const Job job = TakeJob(*store, info.job_id);
  if (info.table_properties.num_entries == 0) return;
  if (IsBuiltInPolicy(info.table_properties.filter_policy_name))
    store->Unfollow();
  LiveFile file =
      Output(*store, job, info.file_number, 0, &info.table_properties);
  store->last_flush_entries = file.sizes->entries;
  if (store->pool() != nullptr) store->pool()->CountFlush(file.sizes->entries);
  store->Put(info.file_number, std::move(file));
}

void Database::OnCompactionBegin(const rocksdb::CompactionJobInfo& info) {
  Refresh();
  const std::shared_ptr<Store> store = Open(info.cf_name, info.cf_id);
  if (store == nullptr) return;
  BudgetLock lock(BudgetMutex());
  for (const auto& [path, table] : info.table_properties) {
    if (table != nullptr) PutSizes(*store, FileNumber(path), *table);
  }
  Job job;
  for (const rocksdb::CompactionFileInfo& input : info.input_file_infos) {
    // RocksDB puts the index of the input where its level should be.
    const LiveFile file = FileOrNew(*store, input.file_number);
    const FileSizes sizes = store->SizesOf(file);
    job.added_entries -= sizes.filtered_entries;
    job.added_bytes -= sizes.filter_bytes;
    job.input_bytes += sizes.filter_bytes;
    job.inputs.push_back(input.file_number);
    if (file.level != info.output_level || file.level == 0) {
      job.entries_from_above += sizes.entries;
    }
  }
  std::sort(job.inputs.begin(), job.inputs.end());
  store->CountChanges(job.inputs.size());
  store->jobs[info.job_id] = std::move(job);
  // Now, so that no subcompaction begins on the old plan.
  if (store->pool() != nullptr) store->Survey(lock, /*now=*/false);
}

void Database::OnCompactionCompleted(const rocksdb::CompactionJobInfo& info) {
  const std::lock_guard listing_lock(listing_mutex_);
  const BudgetLock lock(BudgetMutex());
  const std::shared_ptr<Store> store = Find(info.cf_name, info.cf_id);
  if (store == nullptr) return;
  const Job job = TakeJob(*store, info.job_id);
  if (!info.status.ok()) return;
  // A file that was only moved is both an input and an output.
  std::set<uint64_t> outputs;
  for (size_t i = 0; i < info.output_file_infos.size(); ++i) {
    const rocksdb::CompactionFileInfo& output = info.output_file_infos[i];
    const auto table = info.table_properties.find(info.output_files[i]);
    store->Put(
        output.file_number,
        Output(*store, job, output.file_number, output.level,
               table == info.table_properties.end() ? nullptr
                                                    : table->second.get()));
    outputs.insert(output.file_number);
  }
  for (const rocksdb::CompactionFileInfo& input : info.input_file_infos) {
    if (outputs.count(input.file_number) == 0) store->Erase(input.file_number);
    --changes_left_;
  }
}

// The event gives neither the file's level nor its range, so only a listing can
// place it.
void Database::OnIngested() {
  {
    const BudgetLock lock(BudgetMutex());
    --changes_left_;
  }
  Refresh();
}

// Usually the file left its store long ago. If not, it was dropped, as by
// DeleteFilesInRange or with its column family.
void Database::OnDeleted(const BudgetLock& /*lock*/, uint64_t number) {
  for (auto entry = stores_.begin(); entry != stores_.end(); ++entry) {
    Store& store = *entry->second;
    if (!store.Erase(number)) continue;
    --changes_left_;
    if (store.files().empty() && store.jobs.empty() && !has_unlisted_files_)
      Close(entry);
    return;
  }
}

std::shared_ptr<Store> Database::StoreOfJob(const BudgetLock& /*lock*/,
                                            const std::string& family,
                                            int job_id) {
  const auto found = stores_.find(family);
  if (found == stores_.end()) return nullptr;
  // No event describes what CompactFiles does, so the next lists the files.
  if (found->second->jobs.count(job_id) == 0) {
    changes_left_ = 0;
    has_unlisted_files_ = true;
  }
  return found->second;
}

void Database::Refresh() {
  ListFiles(/*now=*/false);
  ReadSizes(kReadsPerEvent);
}

void Database::CatchUp() {
  // A dropped column family's name may have been used again.
  BudgetLock lock(BudgetMutex());
  for (const auto& [name, store] : Stores(stores_)) {
    lock.unlock();
    const bool is_dropped = Handle(store->id) == nullptr;
    lock.lock();
    if (is_dropped && Find(name, store->id)) Close(stores_.find(name));
  }
  lock.unlock();
  ListFiles(/*now=*/true);
  ReadSizes(SIZE_MAX);
}

void Database::ListFiles(bool now) {
  const std::lock_guard listing_lock(listing_mutex_);
  BudgetLock lock(BudgetMutex());
  if (changes_left_ > 0 && !now) return;
  lock.unlock();
  std::vector<rocksdb::LiveFileMetaData> listing;
  db_.GetLiveFilesMetaData(&listing);

  std::set<std::string> unknown;
  lock.lock();
  for (const rocksdb::LiveFileMetaData& file : listing) {
    if (stores_.count(file.column_family_name) == 0) {
      unknown.insert(file.column_family_name);
    }
  }
  lock.unlock();
  OpenByName(std::move(unknown));
  lock.lock();
  ApplyListing(listing);
  has_unlisted_files_ = false;
  changes_left_ = static_cast<int64_t>(listing.size() / kListedFilesPerChange);
}

void Database::ApplyListing(
    const std::vector<rocksdb::LiveFileMetaData>& listing) {
  std::set<uint64_t> live;
  unread_.clear();
  for (const rocksdb::LiveFileMetaData& listed : listing) {
    const auto entry = stores_.find(listed.column_family_name);
    if (entry == stores_.end()) continue;
    Store& store = *entry->second;
    const auto user_key = [&](const std::string& key) {
      return key.substr(0, key.size() - store.timestamp_bytes);
    };
    LiveFile file = FileOrNew(store, listed.file_number);
    file.level = listed.level;
    file.range = std::make_shared<KeyRange>(
        KeyRange{user_key(listed.smallestkey), user_key(listed.largestkey)});
    if (!file.sizes) {
      file.file_bytes = listed.size;
      unread_.push_back({entry->second, listed.file_number,
                         listed.db_path + listed.name, listed.size,
                         listed.temperature});
    }
    store.Put(listed.file_number, std::move(file));
    live.insert(listed.file_number);
  }
  // In a scattered order, so that the first few stand for the rest.
  std::sort(unread_.begin(), unread_.end(), [](const auto& a, const auto& b) {
    return Mix(a.number) < Mix(b.number);
  });

  for (auto entry = stores_.begin(); entry != stores_.end();) {
    Store& store = *entry->second;
    for (auto file = store.files().begin(); file != store.files().end();) {
      const uint64_t number = (file++)->first;
      if (live.count(number) == 0) store.Erase(number);
    }
    for (auto job = store.jobs.begin(); job != store.jobs.end();) {
      const bool failed =
          job->second.is_flush && job->first < newest_job_ - kLongestFlush;
      job = failed ? store.jobs.erase(job) : std::next(job);
    }
    entry = store.files().empty() && store.jobs.empty() ? Close(entry)
                                                        : std::next(entry);
  }
}

// An unreadable file is tried again after the next listing.
void Database::ReadSizes(size_t most_files) {
  const bool reads_all = most_files == SIZE_MAX;
  BudgetLock lock(BudgetMutex());
  while (most_files > 0 && !unread_.empty()) {
    const UnreadFile file = std::move(unread_.back());
    unread_.pop_back();
    const std::shared_ptr<Store> store = file.store.lock();
    if (store == nullptr || store->budget() == nullptr ||
        (store->pool() == nullptr && !reads_all) ||
        store->files().count(file.number) == 0 ||
        store->files().at(file.number).sizes) {
      continue;
    }
    --most_files;
    lock.unlock();
    rocksdb::FileOptions how(options_);
    how.temperature = file.temperature;
    const std::optional<rocksdb::TableProperties> table =
        ReadTableProperties(*db_.GetFileSystem(), file.path, file.bytes, how);
    lock.lock();
    if (table) PutSizes(*store, file.number, *table);
  }
}

std::shared_ptr<rocksdb::ColumnFamilyHandle> Database::Handle(
    uint32_t id) const {
  if (id != 0) return NewFamilyHandle(db_, id);
  return {std::shared_ptr<void>(), db_.DefaultColumnFamily()};
}

std::shared_ptr<Store> Database::Find(const std::string& name,
                                      uint32_t id) const {
  const auto found = stores_.find(name);
  return found != stores_.end() && found->second->id == id ? found->second
                                                           : nullptr;
}

std::shared_ptr<Store> Database::Open(const std::string& name, uint32_t id) {
  BudgetLock lock(BudgetMutex());
  std::shared_ptr<Store> store = Find(name, id);
  // SetOptions may have added a prefix extractor, which Store::order minds.
  if (store != nullptr && !store->HasOwnOrder()) return store;
  lock.unlock();
  const auto handle = Handle(id);
  if (handle == nullptr) return nullptr;
  if (store == nullptr) return Open(*handle);
  const rocksdb::Options options = db_.GetOptions(handle.get());
  // Released before the handle, whose end calls the listener.
  const BudgetLock inner_lock(BudgetMutex());
  store->Follow(options);
  return store;
}

std::shared_ptr<Store> Database::Open(rocksdb::ColumnFamilyHandle& handle) {
  const std::string& name = handle.GetName();
  const rocksdb::Options options = db_.GetOptions(&handle);
  const auto tag = static_cast<Tag>(
      HashKey(identity_ + path_ + std::to_string(handle.GetID())) | 1);
  auto store = std::make_shared<Store>(handle.GetID(), options, tag);
  TakeSizesFromOpenFiles(handle, *store);

  const BudgetLock lock(BudgetMutex());
  if (const auto old = stores_.find(name); old != stores_.end()) {
    // Either another thread came first, or the name has been dropped and used
    // again.
    if (old->second->id >= handle.GetID()) {
      return Find(name, handle.GetID());
    }
    Close(old);
  }
  stores_.emplace(name, store);
  store->Follow(options);
  if (!store->files().empty()) changes_left_ = 0;
  return store;
}

// RocksDB lists a file's column family by name, and gives handles by id.
void Database::OpenByName(std::set<std::string> names) {
  // Ids are not used again, so dropped families leave gaps. This many lookups
  // take a few milliseconds.
  constexpr uint32_t kWidestGap = 1 << 16;
  std::set<uint32_t> known;
  {
    const BudgetLock lock(BudgetMutex());
    for (const auto& [name, store] : stores_) known.insert(store->id);
  }
  for (uint32_t id = 0, last = 0; !names.empty() && id - last < kWidestGap;
       ++id) {
    const auto handle = known.count(id) == 0 ? Handle(id) : nullptr;
    if (handle != nullptr || known.count(id) != 0) last = id;
    if (handle != nullptr && names.erase(handle->GetName()) != 0) Open(*handle);
  }
}

// The store is not yet shared.
void Database::TakeSizesFromOpenFiles(rocksdb::ColumnFamilyHandle& handle,
                                      Store& store) {
  rocksdb::TablePropertiesCollection tables;
  if (!KeepsAllFilesOpen(options_) ||
      !db_.GetPropertiesOfAllTables(&handle, &tables).ok()) {
    return;
  }
  for (const auto& [path, table] : tables) {
    LiveFile file;
    SetSizes(*table, file);
    store.Put(FileNumber(path), std::move(file));
  }
}

Database::Stores::iterator Database::Close(Stores::iterator store) {
  store->second->Close();
  return stores_.erase(store);
}

bool Database::IsSummaryDue(const BudgetLock& /*lock*/) {
  const auto now = std::chrono::steady_clock::now();
  if (summarized_ && now - *summarized_ < std::chrono::minutes(10))
    return false;
  summarized_ = now;
  return true;
}

}  // namespace trommel::plugin
