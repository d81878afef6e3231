// Whether a point lookup consults a file's filter, under a database's options.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>

#include "tools/sst/read/family_options.h"
#include "tools/sst/read/table_facts.h"

namespace trommel::tools::sst {

// The form of RocksDB's own Bloom filter that 7.4 and later do not read.
inline constexpr std::string_view kBlockBasedBloomName =
    "filter.rocksdb.BuiltinBloomFilter";

enum class Usage {
  kUsed,
  kNothingToUse,
  kNoPolicy,
  // A Trommel filter under a built-in policy.
  kNeedsPlugin,
  kForeignName,
  // Under a third party's policy that has left no sign of which name it reads.
  kProbablyForeignName,
  // The filter has neither whole keys nor prefixes of the kind looked up.
  kOtherKeys,
  kSkippedForHits,
};

// The names that each policy, by its own name, has stored filters under.
using StoredNames = std::map<std::string, std::set<std::string>>;

// A name that RocksDB 7.0.0 to 7.0.2 gave to the built-in filters. Releases
// before 9.11 read them too.
bool HasEarlyAlias(const TableFacts& facts);

// `in_last_run`: whether the file is in the last sorted run that a lookup
// meets.
Usage UsageOf(const TableFacts& facts, std::string_view kind,
              const FamilyOptions& options, const StoredNames& stored_names,
              bool in_last_run);

// Why a filter that exists goes unused; otherwise empty.
std::string_view WhyUnused(Usage usage);

// Where RocksDB keeps a file's filter or index.
enum class Residence {
  kOutsideCache,
  // Charged to the block cache, but never evicted.
  kPinned,
  kEvictable,
};

enum class BlockForm {
  kWhole,
  kPartition,
  // The index of the partitions.
  kTopLevel,
};

Residence ResidenceOf(const FamilyOptions& options, BlockForm form, int level,
                      uint64_t file_bytes);

}  // namespace trommel::tools::sst
