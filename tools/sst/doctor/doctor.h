// Finds filters that are missing, unused or harmful.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tools/sst/analyse/inspect.h"

namespace trommel::tools::sst {

struct Finding {
  // Stable, for scripts.
  std::string_view check;
  std::string message;
  std::string fix;
  // A note is worth knowing, and nothing is wrong.
  bool is_warning = true;
  // Empty if it concerns the whole database.
  std::string family = {};
  std::string database = {};
};

std::vector<Finding> Diagnose(const std::vector<SourceReport>& reports);

size_t CountWarnings(const std::vector<Finding>& findings);

// Findings that have the same check and the same fix, warnings first.
std::vector<std::vector<const Finding*>> GroupByCause(
    const std::vector<Finding>& findings);

}  // namespace trommel::tools::sst
