#include "tests/endurance/workload.h"

#include <rocksdb/convenience.h>
#include <rocksdb/write_batch.h>

#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <iterator>
#include <optional>

#include "bench/common/open_db.h"
#include "core/base/hash.h"
#include "trommel/rocksdb.h"

namespace trommel::endurance {
namespace {

constexpr char kCapped[] = "";
constexpr const char* kPolicies[] = {
    "trommel:fit",
    kCapped,
    "trommel:10",
    "trommel.bloom:10",
    "trommel.cuckoo:12.6",
    "trommel.ribbon:7",
    "{id=trommel;kind=cuckoo;bits_per_key=9.5;semi_sort=true}",
};

// The files that this thread has begun, if it is inside RewriteFilters.
thread_local std::optional<uint64_t> files_of_rewrite;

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
  void OnTableFileCreationStarted(
      const rocksdb::TableFileCreationBriefInfo& /*file*/) override {
    if (!files_of_rewrite) return;
    ++*files_of_rewrite;
    ++activity_.rewrites.begun;
  }

 private:
  Activity& activity_;
};

}  // namespace

// In base 36, a key is short enough to need no allocation.
std::string RowPrefix(uint64_t row) {
  char text[16];
  char* end = std::to_chars(text, text + sizeof text - 1, Mix(row), 36).ptr;
  *end++ = '|';
  return {text, end};
}

std::string CellKey(std::string prefix, int column) {
  prefix += static_cast<char>('0' + column);
  return prefix;
}

std::string CellValue(const std::string& key) {
  return {key.rbegin(), key.rend()};
}

rocksdb::Status PutRow(rocksdb::DB& db, uint64_t row, bool sync) {
  rocksdb::WriteBatch batch;
  for (int column = 0; column < kColumns; ++column) {
    const std::string key = CellKey(RowPrefix(row), column);
    Check(batch.Put(key, CellValue(key)), key);
  }
  rocksdb::WriteOptions options;
  options.sync = sync;
  return db.Write(options, &batch);
}

size_t ConfigurationCount() { return 2 * std::size(kPolicies); }

std::string Setup::Policy() const {
  return IsCapped() ? "trommel:" + std::to_string(cap_kilobytes) + "K"
                    : kPolicies[configuration % std::size(kPolicies)];
}

bool Setup::IsCapped() const {
  return kPolicies[configuration % std::size(kPolicies)] == kCapped;
}

bool Setup::IsPartitioned() const {
  return configuration % ConfigurationCount() >= std::size(kPolicies);
}

std::unique_ptr<rocksdb::DB> OpenDatabase(rocksdb::Env* env,
                                          const std::string& path,
                                          const Setup& setup,
                                          Activity& activity) {
  rocksdb::Options base;
  base.env = env;
  base.create_if_missing = true;
  base.compression = rocksdb::kNoCompression;
  base.write_buffer_size = setup.buffer_bytes;
  base.target_file_size_base = setup.buffer_bytes;
  base.max_bytes_for_level_base = 4 * setup.buffer_bytes;
  base.max_bytes_for_level_multiplier = 4;
  base.max_background_jobs = 4;
  base.max_file_opening_threads = 1;
  base.prefix_extractor = NewDelimiterPrefixExtractor('|');
  // So that a lookup's time goes to the files.
  base.memtable_prefix_bloom_size_ratio = 0.05;
  base.listeners.push_back(std::make_shared<ActivityListener>(activity));

  std::string table = "block_cache=256M;block_restart_interval=4";
  if (setup.IsPartitioned()) {
    table +=
        ";partition_filters=true;index_type=kTwoLevelIndexSearch"
        ";metadata_block_size=512;cache_index_and_filter_blocks=true";
  }
  rocksdb::Options options;
  Check(rocksdb::GetOptionsFromString(
            base, "block_based_table_factory={" + table + "}", &options),
        table);
  Check(Configure(&options, setup.Policy()), setup.Policy());
  std::unique_ptr<rocksdb::DB> db;
  Check(bench::OpenDb(options, path, &db), path);
  return db;
}

void RewriteAndReport(rocksdb::DB& db, uint64_t max_bytes, Activity& activity) {
  files_of_rewrite = 0;
  Check(RewriteFilters(&db, max_bytes), "RewriteFilters");
  activity.rewrites.ended += *files_of_rewrite;
  files_of_rewrite.reset();

  const std::string report = Report();
  if (report.find('"' + db.GetName() + '"') == std::string::npos) {
    Fail(db.GetName() + " is not in the report " + report);
  }
  if (report.find(R"("limit":"cap")") != std::string::npos) {
    ++activity.capped_reports;
  }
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
