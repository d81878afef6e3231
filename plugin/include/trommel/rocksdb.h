// Trommel's filters for RocksDB.
//
//   rocksdb::Status status = trommel::Configure(&options, "trommel:fit");
#pragma once

#include <rocksdb/db.h>
#include <rocksdb/filter_policy.h>
#include <rocksdb/options.h>
#include <rocksdb/slice_transform.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace trommel {

// The fields have the names and meanings of the policy string's options.
struct PolicyOptions {
  enum class Allocation {
    // The size is an average over the database: small sorted runs get more.
    kLevels,
    // Every file gets the same size.
    kUniform,
  };

  // "bloom", "cuckoo", "ribbon", or "auto": for each filter, the kind with the
  // fewest false positives in its space.
  std::string kind = "auto";

  // Stored bits per key, up to 100; 0 builds no filters. With neither this nor
  // `fp_rate`, 10.
  std::optional<double> bits_per_key;

  // In place of `bits_per_key`: every filter is sized for this false-positive
  // rate, whatever `allocation` says.
  std::optional<double> fp_rate;

  Allocation allocation = Allocation::kLevels;

  // For kind "cuckoo": half the false positives, and slower probes.
  bool semi_sort = false;

  // Bits per key for files built at level 0, 1, ..., in place of `allocation`.
  // The last entry also serves all deeper levels. A file built outside any
  // level, as by SstFileWriter, gets `bits_per_key` or `fp_rate`.
  std::vector<double> level_bits;

  // Likewise, in place of `kind`.
  std::vector<std::string> level_kinds;

  // No filter, or partition of one, is larger than this. 0 means no cap.
  uint64_t max_filter_bytes = 0;

  // With Allocation::kLevels: files that meet more misses for each of their
  // keys get more bits. If false, only the sizes of the sorted runs count.
  bool follow_lookups = true;
};

#pragma GCC visibility push(default)

// Sets the filter policy that the string `policy` names, such as "trommel:fit",
// and adds Trommel's listener unless it is there. Call it after setting the
// other table options: they are kept, except that trommel:fit partitions
// filters that live in the block cache. An invalid policy, or a table format
// without filters, is an InvalidArgument, and then nothing is changed.
ROCKSDB_NAMESPACE::Status Configure(ROCKSDB_NAMESPACE::Options* options,
                                    std::string_view policy);
// The same for all the column families of a database. Each gets the budget.
ROCKSDB_NAMESPACE::Status Configure(
    ROCKSDB_NAMESPACE::DBOptions* db_options,
    std::vector<ROCKSDB_NAMESPACE::ColumnFamilyDescriptor>* families,
    std::string_view policy);
// The same for one column family, so that each can have a policy of its own.
ROCKSDB_NAMESPACE::Status Configure(
    ROCKSDB_NAMESPACE::DBOptions* db_options,
    ROCKSDB_NAMESPACE::ColumnFamilyOptions* family, std::string_view policy);

// Returns JSON that describes the filters of every database in this process
// that has the listener, and has flushed or compacted since it was opened. It
// holds no key, and reads nothing from storage. Empty if memory ran out.
std::string Report();

// Rewrites the files, of any column family, whose filters are furthest from
// what the policy now wants, and stops after about `max_bytes` of them. It runs
// on the caller's thread, and writes nothing once nothing is worth it. The
// database must not be read-only, and must stay open until the call returns. If
// a column family is dropped meanwhile, its comparator must last as long.
ROCKSDB_NAMESPACE::Status RewriteFilters(ROCKSDB_NAMESPACE::DB* db,
                                         uint64_t max_bytes,
                                         uint64_t* rewritten_bytes = nullptr);

// The policy alone, without the listener. These never return null. If the
// arguments are invalid, DB::Open fails with an InvalidArgument that names
// the error, as does the policy's ValidateOptions.
std::shared_ptr<const ROCKSDB_NAMESPACE::FilterPolicy> NewFilterPolicy(
    double bits_per_key = 10);
std::shared_ptr<const ROCKSDB_NAMESPACE::FilterPolicy> NewFilterPolicy(
    const PolicyOptions& options);

// A prefix extractor for rows of any length: the prefix is the key up to and
// including its first `delimiter`. A key without one has no prefix.
std::shared_ptr<const ROCKSDB_NAMESPACE::SliceTransform>
NewDelimiterPrefixExtractor(char delimiter);

// Lets option strings and OPTIONS files name the policies, the listener and
// the prefix extractor. Call it before parsing
// them; further calls do nothing. Loading the shared library does the same, but
// a linker may drop a library that nothing calls.
void Register();

#pragma GCC visibility pop

}  // namespace trommel
