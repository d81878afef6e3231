// The commands that read SST files and databases, from parsed arguments to an
// exit code.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tools/common/error.h"
#include "tools/common/key_reader.h"

namespace trommel::tools::sst {

// Each command reads the fields that it has options for.
struct Request {
  // Exactly one, except for inspect and verify.
  std::vector<std::string> paths;
  bool json = false;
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

ExitCode RunInspect(const Request& request);
ExitCode RunVerify(const Request& request);
ExitCode RunProbe(const Request& request);
ExitCode RunDoctor(const Request& request);
ExitCode RunAdvise(const Request& request);

}  // namespace trommel::tools::sst
