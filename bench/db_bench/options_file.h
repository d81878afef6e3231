// RocksDB's OPTIONS files, edited as text so that they may be of any version.
#pragma once

#include <string>
#include <vector>

namespace trommel::bench {

// The text of the newest one in a database. Throws Error.
std::string ReadLatestOptions(const std::string& database_path);

// Sets the filter policy of every column family; empty means none. Throws Error
// if they have no block-based tables.
std::string WithFilterPolicy(const std::string& options,
                             const std::string& policy);

// Adds or removes Trommel's listener, and keeps any others.
std::string WithListener(const std::string& options, bool wanted);
bool HasListener(const std::string& options);

// Drops the options that would make db_bench write to, and clear, directories
// outside the database.
std::string WithoutDirectories(std::string options);

// The lines of `wanted`, apart from the filter policy and the listeners, that
// `actual` lacks.
std::vector<std::string> LostOptions(const std::string& wanted,
                                     const std::string& actual);

}  // namespace trommel::bench
