// A database with only the files that a test writes, and ways to look at it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

#include "plugin/budget/sampler.h"
#include "tests/support/database.h"
#include "trommel/rocksdb.h"

namespace trommel::test {

// Earlier tests in this process may have lowered the rate.
inline void SampleEveryLookup() {
  while (plugin::sampling_gate.mask != 0) plugin::SampleMoreOften();
}

// The text of the first such field of Report() after the path of a database.
inline std::string Reported(const std::string& after,
                            const std::string& field) {
  const std::string json = Report();
  const size_t name = json.find('"' + field + "\":", json.find(after));
  if (name == std::string::npos) return "(missing)";
  const size_t value = name + field.size() + 3;
  return json.substr(value, json.find_first_of(",}", value) - value);
}

inline size_t CountOf(const std::string& part, const std::string& text) {
  size_t count = 0;
  for (size_t at = text.find(part); at != text.npos;
       at = text.find(part, at + 1))
    ++count;
  return count;
}

class TestStore {
 public:
  // `more` is an option string. A policy of RocksDB's own gets no listener.
  explicit TestStore(const std::string& policy, const std::string& more = "")
      : options(OptionsFrom(
            "compression=kNoCompression; disable_auto_compactions=true;"
            "block_based_table_factory={optimize_filters_for_memory=false};" +
            more)) {
    Reopen(policy);
  }

  // With new policy and listener objects, as after a restart.
  void Reopen(const std::string& policy) {
    options.listeners.clear();
    if (policy.find("trommel") != std::string::npos) {
      Require(Configure(&options, policy));
    } else {
      auto table =
          *options.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>();
      table.filter_policy = PolicyFrom(policy);
      options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
    }
    db.Open(options);
  }

  // Writes one file of the keys numbered 2 * first, 2 * (first + step), ...
  // Returns its bits per key.
  double Flush(int first, int count, int step = 1,
               rocksdb::ColumnFamilyHandle* family = nullptr) {
    if (family == nullptr) family = db->DefaultColumnFamily();
    rocksdb::WriteBatch batch;
    for (int i = 0; i < count; ++i) {
      Require(batch.Put(family, NumberedKey(2 * (first + i * step)), "v"));
    }
    Require(db->Write({}, &batch));
    Require(db->Flush({}, family));
    const rocksdb::TablePropertiesCollection files = Files(family);
    const auto& newest = *std::max_element(files.begin(), files.end())->second;
    return 8.0 * newest.filter_size / newest.num_entries;
  }

  // Looks up the absent keys numbered 2 * first + 1, 2 * (first + 1) + 1, ...
  void Miss(int first, int count) {
    std::string value;
    for (int i = first; i < first + count; ++i) {
      const rocksdb::Status status =
          db->Get({}, NumberedKey(2 * i + 1), &value);
      if (!status.IsNotFound()) Require(status);
    }
  }

  rocksdb::TablePropertiesCollection Files(
      rocksdb::ColumnFamilyHandle* family = nullptr) {
    rocksdb::TablePropertiesCollection files;
    Require(db->GetPropertiesOfAllTables(
        family != nullptr ? family : db->DefaultColumnFamily(), &files));
    return files;
  }

  double BitsPerKey(rocksdb::ColumnFamilyHandle* family = nullptr) {
    double entries = 0;
    double bytes = 0;
    for (const auto& [path, file] : Files(family)) {
      entries += file->num_entries;
      bytes += file->filter_size;
    }
    return 8 * bytes / entries;
  }

  // Returns the bytes rewritten.
  uint64_t Rewrite(uint64_t max_bytes = UINT64_MAX) {
    uint64_t bytes = 0;
    Require(RewriteFilters(&*db, max_bytes, &bytes));
    return bytes;
  }

  std::string Field(const std::string& name) const {
    return Reported(db.path(), name);
  }
  double Number(const std::string& name) const {
    return std::stod(Field(name));
  }

  rocksdb::Options options;
  Database db;
};

}  // namespace trommel::test
