// Databases and files for the offline commands to read.
#pragma once

#include <gtest/gtest.h>
#include <rocksdb/comparator.h>

#include <functional>
#include <memory>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "tests/support/database.h"
#include "tests/tools/run_program.h"

namespace trommel::test {

using Json = nlohmann::json;

inline constexpr char kBloom[] = "filter_policy=bloomfilter:10:false";
inline constexpr char kSmallPartitions[] =
    ";partition_filters=true;index_type=kTwoLevelIndexSearch;"
    "metadata_block_size=256;block_size=256";

// Block-based table options, and then others, as option strings. Automatic
// compactions are off unless `others` turns them on.
rocksdb::Options TableOptions(const std::string& table,
                              const std::string& others = "");

// Runs `trommel ARGUMENTS --json`, and expects the exit code.
Json Report(std::vector<std::string> arguments, int exit_code = 0);

// An SST file of NumberedKey(0), NumberedKey(2), ...
void WriteTable(const std::string& path, const rocksdb::Options& options,
                int count);

// Flushes NumberedKey(first), NumberedKey(first + step), ... below `end` into
// one file of `level`, or below level 0 into files of `file_bytes`.
void AddRun(Database& db, int level, int first, int end, int step,
            uint64_t file_bytes = UINT64_MAX);

// Creates a column family of `keys` keys in one file.
void AddFamily(Database& db, const std::string& name,
               const rocksdb::Options& options, int keys);

// Runs `advise`, and returns the part for the first column family.
Json AdviceFor(Database& db, std::vector<std::string> arguments = {});
// The alternative of that goal. Throws if there is none.
Json Goal(const Json& advice, const std::string& goal);
// The `check` of each of the doctor's findings, expecting the exit code.
std::vector<std::string> Checks(std::vector<std::string> arguments,
                                int exit_code);

// The reads of data blocks for each of `count` lookups of odd keys below
// `end`.
double ReadsPerMissingKey(Database& db, int end, int count);

std::string Contents(const std::string& path);
void Overwrite(const std::string& path, const std::string& contents);
// The paths of a directory's files whose names contain `part`, sorted.
std::vector<std::string> FilesNamed(const std::string& directory,
                                    const std::string& part);
// Edits the newest OPTIONS file.
void ReplaceOption(const std::string& directory, const std::string& name,
                   const std::string& value);

::testing::AssertionResult Mentions(const std::string& text,
                                    const std::string& part);

// The built-in Bloom filter under a name of choice, with `edit` applied to the
// keys of each filter or partition before it is built.
using EditKeys = std::function<void(std::vector<std::string>& keys)>;
rocksdb::Options WithEditedFilters(
    rocksdb::Options options, EditKeys edit,
    std::string compatibility_name = "rocksdb.BuiltinBloomFilter");

// Orders by length, and then by bytes from the end.
const rocksdb::Comparator* CustomComparator();

}  // namespace trommel::test
