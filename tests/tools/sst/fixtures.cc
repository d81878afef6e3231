#include "tests/tools/sst/fixtures.h"

#include <rocksdb/perf_context.h>
#include <rocksdb/sst_file_writer.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <utility>

namespace trommel::test {
namespace {

class EditingBuilder final : public rocksdb::FilterBitsBuilder {
 public:
  EditingBuilder(rocksdb::FilterBitsBuilder* inner, const EditKeys& edit)
      : inner_(inner), edit_(edit) {}

  void AddKey(const rocksdb::Slice& key) override {
    keys_.push_back(key.ToString());
  }
  void AddKeyAndAlt(const rocksdb::Slice& key,
                    const rocksdb::Slice& alt) TROMMEL_OVERRIDE_FROM_9_6 {
    AddKey(key);
    AddKey(alt);
  }
  size_t EstimateEntriesAdded() override { return keys_.size(); }
  using FilterBitsBuilder::Finish;
  rocksdb::Slice Finish(std::unique_ptr<const char[]>* owner) override {
    edit_(keys_);
    // As the built-in builders of newer releases do.
    if (keys_.empty()) return {};
    for (const std::string& key : std::exchange(keys_, {})) inner_->AddKey(key);
    return inner_->Finish(owner);
  }
  size_t ApproximateNumEntries(size_t bytes) override { return bytes / 4; }
  size_t CalculateSpace(size_t entries) TROMMEL_OVERRIDE_FROM_10_9 {
    return 4 * entries;
  }
  double EstimatedFpRate(size_t /*entries*/,
                         size_t /*bytes*/) TROMMEL_OVERRIDE_FROM_10_9 {
    return 0;
  }

 private:
  std::unique_ptr<rocksdb::FilterBitsBuilder> inner_;
  const EditKeys& edit_;
  std::vector<std::string> keys_;
};

class EditingPolicy final : public rocksdb::FilterPolicy {
 public:
  EditingPolicy(EditKeys edit, std::string compatibility_name)
      : edit_(std::move(edit)), name_(std::move(compatibility_name)) {}

  const char* Name() const override { return "EditingPolicy"; }
  const char* CompatibilityName() const override { return name_.c_str(); }
  rocksdb::FilterBitsBuilder* GetBuilderWithContext(
      const rocksdb::FilterBuildingContext& context) const override {
    return new EditingBuilder(bloom_->GetBuilderWithContext(context), edit_);
  }
  rocksdb::FilterBitsReader* GetFilterBitsReader(
      const rocksdb::Slice& contents) const override {
    return bloom_->GetFilterBitsReader(contents);
  }

 private:
  EditKeys edit_;
  std::string name_;
  // So many bits that a dropped key does not pass by chance.
  std::unique_ptr<const FilterPolicy> bloom_{rocksdb::NewBloomFilterPolicy(40)};
};

class BackwardsComparator final : public rocksdb::Comparator {
 public:
  const char* Name() const override { return "example.Backwards"; }
  int Compare(const rocksdb::Slice& a, const rocksdb::Slice& b) const override {
    if (a.size() != b.size()) return a.size() < b.size() ? -1 : 1;
    for (size_t i = a.size(); i-- > 0;) {
      if (a[i] != b[i]) return a[i] < b[i] ? -1 : 1;
    }
    return 0;
  }
  void FindShortestSeparator(std::string* /*start*/,
                             const rocksdb::Slice& /*limit*/) const override {}
  void FindShortSuccessor(std::string* /*key*/) const override {}
};

}  // namespace

rocksdb::Options TableOptions(const std::string& table,
                              const std::string& others) {
  const bool compacts =
      others.find("disable_auto_compactions") != std::string::npos;
  return OptionsFrom(
      std::string(compacts ? "" : "disable_auto_compactions=true;") +
      "level_compaction_dynamic_level_bytes=false;"
      "block_based_table_factory={optimize_filters_for_memory=false;" +
      table + "};" + others);
}

Json Report(std::vector<std::string> arguments, int exit_code) {
  arguments.insert(arguments.begin() + 1, "--json");
  const ProgramResult result = RunTrommel(std::move(arguments));
  EXPECT_EQ(result.exit_code, exit_code) << result.out << result.err;
  return Json::parse(result.out);
}

void WriteTable(const std::string& path, const rocksdb::Options& options,
                int count) {
  rocksdb::SstFileWriter writer(rocksdb::EnvOptions(), options);
  Require(writer.Open(path));
  for (int i = 0; i < count; ++i) Require(writer.Put(NumberedKey(2 * i), "v"));
  Require(writer.Finish());
}

void AddRun(Database& db, int level, int first, int end, int step,
            uint64_t file_bytes) {
  rocksdb::WriteBatch batch;
  for (int i = first; i < end; i += step) {
    Require(batch.Put(NumberedKey(i), "v"));
  }
  Require(db->Write({}, &batch));
  Require(db->Flush({}));
  if (level == 0) return;
  rocksdb::ColumnFamilyMetaData family;
  db->GetColumnFamilyMetaData(&family);
  rocksdb::CompactionOptions compaction;
  compaction.output_file_size_limit = file_bytes;
  Require(
      db->CompactFiles(compaction, {family.levels[0].files[0].name}, level));
}

void AddFamily(Database& db, const std::string& name,
               const rocksdb::Options& options, int keys) {
  rocksdb::ColumnFamilyHandle* created = nullptr;
  Require(db->CreateColumnFamily(options, name, &created));
  const std::unique_ptr<rocksdb::ColumnFamilyHandle> family(created);
  for (int i = 0; i < keys; ++i)
    Require(db->Put({}, created, NumberedKey(2 * i), "v"));
  Require(db->Flush({}, created));
}

Json AdviceFor(Database& db, std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {"advise", db.path()});
  return Report(arguments)["column_families"].at(0);
}

Json Goal(const Json& advice, const std::string& goal) {
  for (const Json& alternative : advice["alternatives"]) {
    if (alternative["goal"] == goal) return alternative;
  }
  throw std::runtime_error("no " + goal + " in " + advice.dump());
}

std::vector<std::string> Checks(std::vector<std::string> arguments,
                                int exit_code) {
  arguments.insert(arguments.begin(), "doctor");
  const Json report = Report(arguments, exit_code);
  std::vector<std::string> checks;
  for (const Json& finding : report["findings"])
    checks.push_back(finding["check"]);
  return checks;
}

double ReadsPerMissingKey(Database& db, int end, int count) {
  rocksdb::SetPerfLevel(rocksdb::kEnableCount);
  rocksdb::get_perf_context()->Reset();
  rocksdb::ReadOptions uncached;
  uncached.fill_cache = false;
  std::string value;
  for (int i = 0; i < count; ++i) {
    const std::string key =
        NumberedKey(2 * (int64_t{i} * (end / 2) / count) + 1);
    EXPECT_TRUE(
        db->Get(uncached, key + std::to_string(i), &value).IsNotFound());
  }
  return static_cast<double>(rocksdb::get_perf_context()->block_read_count) /
         count;
}

std::string Contents(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

void Overwrite(const std::string& path, const std::string& contents) {
  std::ofstream(path, std::ios::binary) << contents;
}

std::vector<std::string> FilesNamed(const std::string& directory,
                                    const std::string& part) {
  std::vector<std::string> paths;
  for (const auto& entry : std::filesystem::directory_iterator(directory)) {
    if (entry.path().filename().string().find(part) != std::string::npos) {
      paths.push_back(entry.path());
    }
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

void ReplaceOption(const std::string& directory, const std::string& name,
                   const std::string& value) {
  const std::string path = FilesNamed(directory, "OPTIONS-").back();
  std::string text = Contents(path);
  const size_t found = text.find(" " + name + "=");
  ASSERT_NE(found, std::string::npos) << name;
  const size_t start = found + name.size() + 2;
  Overwrite(path, text.replace(start, text.find('\n', start) - start, value));
}

::testing::AssertionResult Mentions(const std::string& text,
                                    const std::string& part) {
  return (text.find(part) != std::string::npos ? ::testing::AssertionSuccess()
                                               : ::testing::AssertionFailure())
         << "\"" << part << "\" in: " << text;
}

rocksdb::Options WithEditedFilters(rocksdb::Options options, EditKeys edit,
                                   std::string compatibility_name) {
  auto table =
      *options.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>();
  table.filter_policy = std::make_shared<EditingPolicy>(
      std::move(edit), std::move(compatibility_name));
  options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  return options;
}

const rocksdb::Comparator* CustomComparator() {
  static const BackwardsComparator comparator;
  return &comparator;
}

}  // namespace trommel::test
