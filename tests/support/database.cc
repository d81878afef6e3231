#include "tests/support/database.h"

#include <rocksdb/convenience.h>
#include <rocksdb/perf_context.h>
#include <rocksdb/perf_level.h>

#include <fstream>
#include <sstream>
#include <stdexcept>

#include "bench/common/open_db.h"
#include "trommel/rocksdb.h"

namespace trommel::test {

void Require(const rocksdb::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.ToString());
}

std::shared_ptr<const rocksdb::FilterPolicy> PolicyFrom(
    const std::string& text) {
  Register();
  rocksdb::ConfigOptions config;
  config.ignore_unsupported_options = false;
  std::shared_ptr<const rocksdb::FilterPolicy> policy;
  Require(rocksdb::FilterPolicy::CreateFromString(config, text, &policy));
  return policy;
}

rocksdb::Options OptionsFrom(const std::string& text) {
  Register();
  rocksdb::Options options;
  Require(rocksdb::GetOptionsFromString(rocksdb::Options(), text, &options));
  return options;
}

std::string NumberedKey(uint64_t number) {
  const std::string digits = std::to_string(number);
  return "key" + std::string(20 - digits.size(), '0') + digits;
}

uint64_t CountFilterRejections(const std::function<void()>& reads) {
  rocksdb::SetPerfLevel(rocksdb::PerfLevel::kEnableCount);
  rocksdb::get_perf_context()->Reset();
  reads();
  return rocksdb::get_perf_context()->bloom_sst_miss_count;
}

rocksdb::Status Database::TryOpen(rocksdb::Options options) {
  options.create_if_missing = true;
  // Opening is quicker without a pool of threads.
  options.max_file_opening_threads = 1;
  return bench::OpenDb(options, path(), &db_);
}

void Database::WriteEvenKeys(int count) {
  rocksdb::WriteBatch batch;
  for (int i = 0; i < count; ++i) Require(batch.Put(NumberedKey(2 * i), "v"));
  Require(db_->Write({}, &batch));
  Require(db_->Flush({}));
}

int Database::CountKeys(int first, int count) {
  int found = 0;
  std::string value;
  for (int i = 0; i < count; ++i) {
    const rocksdb::Status status =
        db_->Get({}, NumberedKey(first + 2 * i), &value);
    if (status.IsNotFound()) continue;
    Require(status);
    ++found;
  }
  return found;
}

void Database::Compact() {
  rocksdb::CompactRangeOptions options;
  options.bottommost_level_compaction =
      rocksdb::BottommostLevelCompaction::kForce;
  Require(db_->CompactRange(options, nullptr, nullptr));
}

uint64_t Database::FilterBytes() {
  rocksdb::TablePropertiesCollection files;
  Require(db_->GetPropertiesOfAllTables(&files));
  uint64_t bytes = 0;
  for (const auto& file : files) bytes += file.second->filter_size;
  return bytes;
}

std::string Database::InfoLog() {
  db_->GetDBOptions().info_log->Flush();
  std::ostringstream log;
  log << std::ifstream(dir_ / "LOG").rdbuf();
  return log.str();
}

}  // namespace trommel::test
