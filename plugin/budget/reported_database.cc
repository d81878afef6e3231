#include "plugin/budget/reported_database.h"

#include <rocksdb/metadata.h>

#include <algorithm>
#include <cstdlib>
#include <utility>
#include <vector>

#include "plugin/budget/table_properties.h"

namespace trommel::plugin {
namespace {

// From a path such as "/db/000123.sst".
uint64_t FileNumber(const std::string& path) {
  return std::strtoull(&path[path.rfind('/') + 1], nullptr, 10);
}

FilterSize SizeIn(const rocksdb::TableProperties& properties) {
  return FilterSizeOf(properties.num_entries, properties.num_filter_entries,
                      properties.filter_size);
}

}  // namespace

class ReportedDatabase::Tracker final : public FileTracker {
 public:
  Tracker(std::shared_ptr<ReportedDatabase> database,
          std::shared_ptr<Tree> tree, int job_id, uint64_t number,
          bool is_flush)
      : database_(std::move(database)),
        tree_(std::move(tree)),
        job_id_(job_id),
        number_(number),
        is_flush_(is_flush) {}

  Tree& tree() override { return *tree_; }

  std::optional<std::string> StretchedTo() override {
    const std::lock_guard<std::mutex> lock(database_->mutex_);
    stretched_to_.swap(database_->FindJob(job_id_).deletions_start);
    return stretched_to_;
  }

  FilterSize BeforeFilter(const block::HashList& /*hashes*/) override {
    // The other files of an atomic flush belong to other trees.
    if (is_flush_) return built_;
    const std::lock_guard<std::mutex> lock(database_->mutex_);
    return database_->FindJob(job_id_).change;
  }

  void AfterFilter(const FilterSize& filter, const KeyRange& range) override {
    const std::lock_guard<std::mutex> lock(database_->mutex_);
    Job& job = database_->FindJob(job_id_);
    built_ += filter;
    job.change += filter;
    KeyRange& kept = job.ranges.insert_or_assign(number_, range).first->second;
    if (stretched_to_) kept.Include(*stretched_to_);
  }

 private:
  const std::shared_ptr<ReportedDatabase> database_;
  const std::shared_ptr<Tree> tree_;
  const int job_id_;
  const uint64_t number_;
  const bool is_flush_;
  FilterSize built_;
  std::optional<std::string> stretched_to_;
};

void ReportedDatabase::OnFlushBegin(rocksdb::DB& db) { ListFilesIfDue(db); }

void ReportedDatabase::OnFlushCompleted(const rocksdb::FlushJobInfo& info) {
  const std::scoped_lock lock(listing_mutex_, mutex_);
  if (info.table_properties.num_entries > 0) {
    LiveFile file = {0, SizeIn(info.table_properties),
                     TakeRange(info.job_id, info.file_number)};
    // Range deletions reach further than the keys. Most drop the oldest data.
    if (file.range && info.table_properties.num_range_deletions > 0) {
      file.range->Include("");
    }
    FindTree(info.cf_name)->Put(info.file_number, std::move(file));
  }
  // An atomic flush is one job, with a file for each column family.
  if (FindJob(info.job_id).ranges.empty()) jobs_.erase(info.job_id);
  --changes_left_;
}

void ReportedDatabase::OnCompactionBegin(
    rocksdb::DB& db, const rocksdb::CompactionJobInfo& info) {
  ListFilesIfDue(db);
  const std::lock_guard<std::mutex> lock(mutex_);
  const Tree& tree = *FindTree(info.cf_name);
  Job& job = FindJob(info.job_id);
  const bool has_range_deletions = std::any_of(
      info.table_properties.begin(), info.table_properties.end(),
      [](const auto& input) {
        return input.second != nullptr && input.second->num_range_deletions > 0;
      });
  for (const rocksdb::CompactionFileInfo& input : info.input_file_infos) {
    const std::optional<LiveFile> file = tree.Find(input.file_number);
    if (!file) continue;
    job.change -= file->Counted();
    if (has_range_deletions && file->range &&
        (!job.deletions_start || file->range->least < *job.deletions_start)) {
      job.deletions_start = file->range->least;
    }
  }
}

void ReportedDatabase::OnCompactionCompleted(
    const rocksdb::CompactionJobInfo& info) {
  const std::scoped_lock lock(listing_mutex_, mutex_);
  if (info.status.ok()) {
    Tree& tree = *FindTree(info.cf_name);
    // A file that was only moved is both an input and an output.
    Tree::Files outputs;
    for (size_t i = 0; i < info.output_file_infos.size(); ++i) {
      const uint64_t number = info.output_file_infos[i].file_number;
      std::optional<LiveFile> file = tree.Find(number);
      const auto properties = info.table_properties.find(info.output_files[i]);
      if (!file && properties != info.table_properties.end() &&
          properties->second != nullptr) {
        file = {0, SizeIn(*properties->second), TakeRange(info.job_id, number)};
      }
      if (!file) continue;
      file->level = info.output_file_infos[i].level;
      outputs.emplace(number, std::move(*file));
    }
    for (const rocksdb::CompactionFileInfo& input : info.input_file_infos) {
      tree.Erase(input.file_number);
    }
    for (auto& [number, file] : outputs) tree.Put(number, std::move(file));
    changes_left_ -= static_cast<int64_t>(info.input_file_infos.size());
  }
  jobs_.erase(info.job_id);
}

// The event gives neither the file's level nor its range, so only a listing can
// place it. It has the plain average, and does no harm to the budget meanwhile.
void ReportedDatabase::OnIngested(rocksdb::DB& db) {
  constexpr int64_t kChangesPerIngestion = 16;
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    changes_left_ -= kChangesPerIngestion;
  }
  ListFilesIfDue(db);
}

// Usually the file left its tree long ago. If not, it was dropped, as by
// DeleteFilesInRange, or was the input of a compaction that nobody reported.
void ReportedDatabase::OnDeleted(const std::string& path) {
  const uint64_t number = FileNumber(path);
  const std::lock_guard<std::mutex> lock(mutex_);
  for (const auto& [family, tree] : trees_) {
    if (!tree->Erase(number)) continue;
    changes_left_ = saw_unreported_compaction_ ? 0 : changes_left_ - 1;
  }
}

std::unique_ptr<FileTracker> ReportedDatabase::Track(const std::string& family,
                                                     int job_id,
                                                     const std::string& path,
                                                     bool is_flush) {
  const std::lock_guard<std::mutex> lock(mutex_);
  if (!listed_) return nullptr;
  saw_unreported_compaction_ |= !is_flush && jobs_.count(job_id) == 0;
  return std::make_unique<Tracker>(shared_from_this(), FindTree(family), job_id,
                                   FileNumber(path), is_flush);
}

void ReportedDatabase::ListFilesIfDue(rocksdb::DB& db) {
  const std::lock_guard<std::mutex> listing_lock(listing_mutex_);
  std::map<std::string, std::shared_ptr<Tree>> trees;
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (changes_left_ > 0) return;
    trees = trees_;
    saw_unreported_compaction_ = false;
  }
  std::vector<rocksdb::LiveFileMetaData> listing;
  db.GetLiveFilesMetaData(&listing);

  std::map<std::string, Tree::Files> files_by_family;
  for (const rocksdb::LiveFileMetaData& listed : listing) {
    const auto tree = trees.find(listed.column_family_name);
    std::optional<LiveFile> file;
    if (tree != trees.end()) file = tree->second->Find(listed.file_number);
    if (!file) {
      const std::optional<FilterSize> size = ReadFilterSize(
          *db.GetFileSystem(), listed.db_path + listed.name, listed.size);
      // An unreadable file is left out, and is tried again at the next listing.
      if (!size) continue;
      file.emplace().size = *size;
    }
    file->level = listed.level;
    file->range.emplace(listed.smallestkey).Include(listed.largestkey);
    files_by_family[listed.column_family_name].emplace(listed.file_number,
                                                       std::move(*file));
  }

  const std::lock_guard<std::mutex> lock(mutex_);
  // A column family without files may have been dropped.
  for (auto tree = trees_.begin(); tree != trees_.end();) {
    tree = files_by_family.count(tree->first) == 0 ? trees_.erase(tree)
                                                   : std::next(tree);
  }
  for (auto& [family, files] : files_by_family) {
    FindTree(family)->ReplaceAll(std::move(files));
  }
  listed_ = true;
  changes_left_ = static_cast<int64_t>(listing.size() / 4);
}

const std::shared_ptr<Tree>& ReportedDatabase::FindTree(
    const std::string& family) {
  const auto found = trees_.find(family);
  if (found != trees_.end()) return found->second;
  return trees_.emplace(family, std::make_shared<Tree>()).first->second;
}

ReportedDatabase::Job& ReportedDatabase::FindJob(int job_id) {
  // No event ends a failed flush or a CompactFiles.
  constexpr size_t kMostJobs = 256;
  if (jobs_.size() >= kMostJobs && jobs_.count(job_id) == 0) {
    jobs_.erase(jobs_.begin());
  }
  return jobs_[job_id];
}

std::optional<KeyRange> ReportedDatabase::TakeRange(int job_id,
                                                    uint64_t number) {
  auto node = FindJob(job_id).ranges.extract(number);
  if (node.empty()) return std::nullopt;
  return std::move(node.mapped());
}

}  // namespace trommel::plugin
