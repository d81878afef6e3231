#include "tests/plugin/budget/grown_tree.h"

#include <rocksdb/perf_context.h>
#include <rocksdb/sst_file_writer.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "bench/common/await_compactions.h"
#include "core/base/hash.h"
#include "plugin/budget/allocation.h"

namespace trommel::test {

GrownTree::GrownTree(Source source, std::string db_options,
                     std::string table_options, std::string first_policy)
    : policy(std::move(first_policy)),
      source_(source),
      db_options_(std::move(db_options)),
      table_options_(std::move(table_options)) {
  Reopen();
}

void GrownTree::Reopen() {
  options = OptionsFrom(
      "compression=kNoCompression; memtable_factory=vector;"
      "allow_concurrent_memtable_write=false; target_file_size_base=120000;"
      "max_bytes_for_level_base=120000;"
      "level_compaction_dynamic_level_bytes=true;" +
      db_options_ + (source_ == Source::kListener ? "listeners=trommel;" : "") +
      "block_based_table_factory={optimize_filters_for_memory=false;" +
      table_options_ + "filter_policy=" + policy + "}");
  db.Open(options);
}

std::string GrownTree::Key(uint64_t number) const {
  const uint64_t big_endian =
      __builtin_bswap64(ascending ? number : Mix(number));
  return {reinterpret_cast<const char*>(&big_endian), sizeof(big_endian)};
}

// Even numbers are written, and odd ones are missing.
void GrownTree::Put(uint64_t first) {
  rocksdb::WriteBatch batch;
  for (uint64_t i = first; i < first + kFlushKeys; ++i)
    Require(batch.Put(Key(2 * i), ""));
  keys_put_ = std::max(keys_put_, first + kFlushKeys);
  Write(batch);
}

void GrownTree::Grow(uint64_t flushes) {
  for (uint64_t flush = 0; flush < flushes; ++flush) Put(keys_put_);
}

void GrownTree::Delete(uint64_t first) {
  rocksdb::WriteBatch batch;
  for (uint64_t i = first; i < first + kFlushKeys; ++i)
    Require(batch.Delete(Key(2 * i)));
  Write(batch);
}

void GrownTree::Ingest(uint64_t first, uint64_t count) {
  std::set<std::string> keys;
  for (uint64_t i = first; i < first + count; ++i) keys.insert(Key(2 * i));
  const TempDir dir;
  rocksdb::SstFileWriter writer({}, db->GetOptions());
  Require(writer.Open(dir / "keys.sst"));
  for (const std::string& key : keys) Require(writer.Put(key, ""));
  Require(writer.Finish());
  Require(db->IngestExternalFile({dir / "keys.sst"}, {}));
}

void GrownTree::Write(rocksdb::WriteBatch& batch) {
  rocksdb::WriteOptions unlogged;
  unlogged.disableWAL = true;
  Require(db->Write(unlogged, &batch));
  Require(db->Flush({}));
  Require(bench::AwaitCompactions(*db));
}

double GrownTree::BitsPerKey() {
  rocksdb::TablePropertiesCollection files;
  Require(db->GetPropertiesOfAllTables(&files));
  double entries = 0;
  for (const auto& file : files) entries += file.second->num_filter_entries;
  return 8.0 * db.FilterBytes() / std::max(entries, 1.0);
}

double GrownTree::NewestBitsPerKey() {
  rocksdb::TablePropertiesCollection files;
  Require(db->GetPropertiesOfAllTables(&files));
  const auto& newest = *std::max_element(files.begin(), files.end())->second;
  return 8.0 * newest.filter_size / newest.num_filter_entries;
}

double GrownTree::WastedReadsOverLimit() {
  std::vector<rocksdb::LiveFileMetaData> files;
  db->GetLiveFilesMetaData(&files);
  rocksdb::TablePropertiesCollection properties;
  Require(db->GetPropertiesOfAllTables(&properties));
  std::map<int, double> by_run;
  int level_zero_run = 0;
  for (const rocksdb::LiveFileMetaData& file : files) {
    by_run[file.level > 0 ? file.level : --level_zero_run] +=
        properties.at(file.db_path + file.name)->num_entries;
  }
  std::vector<plugin::Demand> runs;
  runs.reserve(by_run.size());
  for (const auto& [run, entries] : by_run) runs.push_back({entries, 1});

  constexpr uint64_t kLookups = 40'000;
  CountFilterRejections([&] {
    std::string value;
    for (uint64_t i = 0; i < kLookups; ++i) {
      const rocksdb::Status status =
          db->Get({}, Key(2 * Reduce(Mix(i), keys_put_) + 1), &value);
      if (!status.IsNotFound()) Require(status);
    }
  });
  const double passes = rocksdb::get_perf_context()->bloom_sst_hit_count;
  return passes / kLookups / plugin::WastedReadsLimit(runs, kBitsPerKey);
}

}  // namespace trommel::test
