#include "tests/plugin/host/host.h"

#include <rocksdb/filter_policy.h>

#include <stdexcept>

#include "trommel/rocksdb.h"

namespace trommel::test {

rocksdb::Options HostOptions(rocksdb::Env* env, const std::string& policy,
                             const std::string& text) {
  const std::string compactions = "disable_auto_compactions=";
  rocksdb::Options options = OptionsFrom(
      text.find(compactions) == std::string::npos ? compactions + "true;" + text
                                                  : text);
  options.env = env;
  options.create_if_missing = true;
  options.compression = rocksdb::kNoCompression;
  options.max_file_opening_threads = 1;
  if (policy == kHostBloom) {
    options.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>()
        ->filter_policy = PolicyFrom(policy);
  } else {
    Require(Configure(&options, policy));
  }
  return options;
}

std::unique_ptr<rocksdb::Env> NewMemoryEnv() {
  return std::unique_ptr<rocksdb::Env>(
      rocksdb::NewMemEnv(rocksdb::Env::Default()));
}

void PutKeys(rocksdb::DB& db, const KeyRun& keys,
             rocksdb::ColumnFamilyHandle* family) {
  rocksdb::WriteBatch batch;
  for (uint64_t i = 0; i < keys.count; ++i) {
    Require(batch.Put(family, NumberedKey(keys.first + i * keys.step), "v"));
  }
  Require(db.Write({}, &batch));
}

void FlushKeys(rocksdb::DB& db, const KeyRun& keys,
               rocksdb::ColumnFamilyHandle* family) {
  PutKeys(db, keys, family);
  Require(db.Flush({}, family != nullptr ? family : db.DefaultColumnFamily()));
  AwaitEvents(db);
}

uint64_t FoundKeys(rocksdb::DB& db, const KeyRun& keys,
                   rocksdb::ColumnFamilyHandle* family) {
  uint64_t found = 0;
  std::string value;
  for (uint64_t i = 0; i < keys.count; ++i) {
    const rocksdb::Status status =
        db.Get({}, family != nullptr ? family : db.DefaultColumnFamily(),
               NumberedKey(keys.first + i * keys.step), &value);
    if (!status.IsNotFound()) Require(status);
    found += status.ok();
  }
  return found;
}

void AwaitEvents(rocksdb::DB& db) {
  Require(db.PauseBackgroundWork());
  Require(db.ContinueBackgroundWork());
}

uint64_t RewriteAllFilters(rocksdb::DB& db) {
  uint64_t total = 0;
  for (int call = 0; call < 10; ++call) {
    uint64_t bytes = 0;
    Require(RewriteFilters(&db, UINT64_MAX, &bytes));
    if (bytes == 0) return total;
    total += bytes;
  }
  throw std::runtime_error("RewriteFilters keeps rewriting");
}

std::vector<uint64_t> ReportedField(const std::string& field) {
  const std::string report = Report();
  const std::string name = '"' + field + "\":";
  std::vector<uint64_t> values;
  for (size_t at = report.find(name); at < report.find("\"pools\":");
       at = report.find(name, at + 1)) {
    values.push_back(std::stoull(report.substr(at + name.size())));
  }
  return values;
}

size_t CountOccurrences(const std::string& text, const std::string& part) {
  size_t count = 0;
  for (size_t at = text.find(part); at != std::string::npos;
       at = text.find(part, at + 1)) {
    ++count;
  }
  return count;
}

}  // namespace trommel::test
