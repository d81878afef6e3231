#include "tests/endurance/workload.h"

#include <rocksdb/convenience.h>
#include <rocksdb/write_batch.h>

#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <iterator>

#include "core/base/hash.h"
#include "trommel/rocksdb.h"

namespace trommel::endurance {
namespace {

constexpr const char* kPolicies[] = {
    "trommel:10",
    "trommel.bloom:10",
    "trommel.cuckoo:12.6",
    "trommel.ribbon:7",
    "{id=trommel;kind=cuckoo;bits_per_key=9.5;semi_sort=true}",
};

const char* PolicyOf(size_t configuration) {
  return kPolicies[configuration % std::size(kPolicies)];
}

bool IsPartitioned(size_t configuration) {
  return configuration % ConfigurationCount() >= std::size(kPolicies);
}

class ActivityListener final : public rocksdb::EventListener {
 public:
  explicit ActivityListener(Activity& activity) : activity_(activity) {}

  void OnFlushBegin(rocksdb::DB* /*db*/,
                    const rocksdb::FlushJobInfo& /*job*/) override {
    ++activity_.flushes.begun;
  }
  void OnFlushCompleted(rocksdb::DB* /*db*/,
                        const rocksdb::FlushJobInfo& /*job*/) override {
    ++activity_.flushes.ended;
  }
  void OnCompactionBegin(rocksdb::DB* /*db*/,
                         const rocksdb::CompactionJobInfo& /*job*/) override {
    ++activity_.compactions.begun;
  }
  void OnCompactionCompleted(
      rocksdb::DB* /*db*/, const rocksdb::CompactionJobInfo& /*job*/) override {
    ++activity_.compactions.ended;
  }

 private:
  Activity& activity_;
};

}  // namespace

std::string RowPrefix(uint64_t row) { return std::to_string(Mix(row)) + '|'; }

std::string CellKey(uint64_t row, int column) {
  return RowPrefix(row) + std::to_string(column);
}

std::string CellValue(const std::string& key) {
  return {key.rbegin(), key.rend()};
}

rocksdb::Status PutRow(rocksdb::DB& db, uint64_t row, bool sync) {
  rocksdb::WriteBatch batch;
  for (int column = 0; column < kColumns; ++column) {
    const std::string key = CellKey(row, column);
    Check(batch.Put(key, CellValue(key)), key);
  }
  rocksdb::WriteOptions options;
  options.sync = sync;
  return db.Write(options, &batch);
}

size_t ConfigurationCount() { return 2 * std::size(kPolicies); }

std::string ConfigurationName(size_t configuration) {
  return std::string(PolicyOf(configuration)) +
         (IsPartitioned(configuration) ? ", partitioned" : ", full");
}

std::unique_ptr<rocksdb::DB> OpenDatabase(rocksdb::Env* env,
                                          const std::string& path,
                                          size_t configuration,
                                          size_t buffer_bytes,
                                          Activity& activity) {
  rocksdb::Options base;
  base.env = env;
  base.create_if_missing = true;
  base.compression = rocksdb::kNoCompression;
  base.write_buffer_size = buffer_bytes;
  base.target_file_size_base = buffer_bytes;
  base.max_bytes_for_level_base = 4 * buffer_bytes;
  base.max_bytes_for_level_multiplier = 4;
  base.max_background_jobs = 4;
  base.prefix_extractor = NewDelimiterPrefixExtractor('|');
  base.listeners.push_back(std::make_shared<ActivityListener>(activity));

  std::string table = "block_cache=256M;filter_policy=";
  table += PolicyOf(configuration);
  if (IsPartitioned(configuration)) {
    table +=
        ";partition_filters=true;index_type=kTwoLevelIndexSearch"
        ";metadata_block_size=512;cache_index_and_filter_blocks=true";
  }
  Register();
  rocksdb::Options options;
  Check(rocksdb::GetOptionsFromString(
            base, "block_based_table_factory={" + table + "}", &options),
        table);
  std::unique_ptr<rocksdb::DB> db;
  Check(bench::OpenDb(options, path, &db), path);
  return db;
}

void Fail(const std::string& cause) {
  std::fflush(stdout);
  std::fprintf(stderr, "FAILED: %s\n", cause.c_str());
  std::_Exit(1);
}

void Check(const rocksdb::Status& status, const std::string& subject) {
  if (!status.ok()) Fail(subject + ": " + status.ToString());
}

uint64_t NumberArgument(int argc, char** argv, int index, uint64_t fallback) {
  if (index >= argc) return fallback;
  const char* end = argv[index] + std::strlen(argv[index]);
  uint64_t number = 0;
  if (std::from_chars(argv[index], end, number).ptr != end || number == 0) {
    Fail(std::string(argv[index]) + " is not a positive whole number");
  }
  return number;
}

}  // namespace trommel::endurance
