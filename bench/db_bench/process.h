// Runs db_bench with the plugin preloaded.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bench/common/work_dir.h"

namespace trommel::bench {

// The plugin that was built or installed with this program. Throws Error.
std::string FindPlugin();

// Returns the standard output. If the program fails, throws an Error with the
// last that it said.
std::string RunPreloaded(const std::vector<std::string>& command,
                         const std::optional<std::string>& library,
                         const WorkDir& work_dir);

}  // namespace trommel::bench
