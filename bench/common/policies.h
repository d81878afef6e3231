// The filter policies that a benchmark compares.
#pragma once

#include <rocksdb/filter_policy.h>
#include <rocksdb/options.h>
#include <rocksdb/table.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "bench/common/work_dir.h"

namespace trommel::bench {

// Names that stand for a policy string. The last two store the bits asked for.
inline constexpr char kNoFilter[] = "none";
inline constexpr char kBuiltinBloom[] = "builtin-bloom";
inline constexpr char kBuiltinRibbon[] = "builtin-ribbon";
// Its sizes come from the misses of a scene, so only a scene can resolve it.
inline constexpr char kRibbonByLevel[] = "builtin-ribbon-by-level";

struct Policy {
  bool has_filter() const { return !text.empty(); }
  bool is_trommel() const { return text.find("trommel") != std::string::npos; }
  bool has_listener() const { return listener && is_trommel(); }

  // A new object each time, with no memory of any other. Null for no filter.
  std::shared_ptr<const rocksdb::FilterPolicy> Create() const;

  // As the user gave it.
  std::string name;
  // As RocksDB takes it; for kRibbonByLevel, one string for each level, with
  // commas between them. Empty for no filter.
  std::string text;
  // Whether a Trommel policy is installed with its listener.
  bool listener = true;
};

// "NAME:BITS".
std::string SizedPolicy(const std::string& name, double bits_per_key);

// The tables on which the built-in Ribbon's size is measured.
struct Calibration {
  double bits_per_key = 10;
  uint64_t keys_per_table = 100'000;
  rocksdb::BlockBasedTableOptions table_options = {};
};

// The string of the built-in Ribbon that stores the calibration's bits per key.
std::string CalibrateRibbon(const Calibration& calibration,
                            const WorkDir& work_dir);

// Throws an Error for a name that RocksDB refuses or would silently drop.
// Trommel's policies get their listener if `listener` is set.
std::vector<Policy> ResolvePolicies(const std::vector<std::string>& names,
                                    const Calibration& calibration,
                                    bool listener, const WorkDir& work_dir);

}  // namespace trommel::bench
