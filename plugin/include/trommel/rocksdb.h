// Trommel's filters for RocksDB.
//
//   rocksdb::BlockBasedTableOptions table_options;
//   table_options.filter_policy = trommel::NewFilterPolicy(10);
#pragma once

#include <rocksdb/filter_policy.h>
#include <rocksdb/slice_transform.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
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

  // Stored bits a key, up to 100; 0 builds no filters. With neither this nor
  // `fp_rate`, 10.
  std::optional<double> bits_per_key;

  // In place of `bits_per_key`: every filter is sized for this false-positive
  // rate, whatever `allocation` says.
  std::optional<double> fp_rate;

  Allocation allocation = Allocation::kLevels;

  // For kind "cuckoo": half the false positives, and slower probes.
  bool semi_sort = false;

  // Bits a key for files built at level 0, 1, ..., in place of `allocation`.
  // The last entry also serves all deeper levels. A file built outside any
  // level, as by SstFileWriter, gets `bits_per_key` or `fp_rate`.
  std::vector<double> level_bits;

  // Likewise, in place of `kind`.
  std::vector<std::string> level_kinds;

  // No filter, or partition of one, is larger than this. 0 means no cap.
  uint64_t max_filter_bytes = 0;
};

#pragma GCC visibility push(default)

// These never return null. If the arguments hold a mistake, DB::Open fails
// with an InvalidArgument that names it, as does the policy's ValidateOptions.
std::shared_ptr<const ROCKSDB_NAMESPACE::FilterPolicy> NewFilterPolicy(
    double bits_per_key = 10);
std::shared_ptr<const ROCKSDB_NAMESPACE::FilterPolicy> NewFilterPolicy(
    const PolicyOptions& options);

// A prefix extractor for rows of any length: the prefix is the key up to and
// including its first `delimiter`. A key without one has no prefix.
std::shared_ptr<const ROCKSDB_NAMESPACE::SliceTransform>
NewDelimiterPrefixExtractor(char delimiter);

// Lets option strings and OPTIONS files name the above. Call it before parsing
// them; further calls do nothing. Loading the shared library does the same, but
// a linker may drop a library that nothing calls.
void Register();

#pragma GCC visibility pop

}  // namespace trommel
