// The commands that read SST files and databases, from parsed arguments to an
// exit code.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tools/common/error.h"
#include "tools/common/key_reader.h"
#include "tools/sst/read/key_order.h"

namespace trommel::tools::sst {

// Each command reads the fields that it has options for.
struct CommandArguments {
  std::vector<std::string> paths;
  bool json = false;
  DeclaredComparators comparators;
  std::optional<uint64_t> probes_per_file;
  // Few, since the database's own process needs the machine too.
  size_t threads = 4;
  std::optional<uint64_t> block_cache_bytes;
  std::optional<uint64_t> memory_bytes;
  std::optional<std::string> html_path;
  std::optional<std::string> options_path;
  std::optional<std::string> family;
  std::vector<std::string> keys;
  std::optional<std::string> keys_path;
  KeyFormat key_format = KeyFormat::kLines;
};

ExitCode RunInspect(const CommandArguments& request);
ExitCode RunVerify(const CommandArguments& request);
ExitCode RunProbe(const CommandArguments& request);
ExitCode RunDoctor(const CommandArguments& request);
ExitCode RunAdvise(const CommandArguments& request);

}  // namespace trommel::tools::sst
