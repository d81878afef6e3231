// Runs db_bench with the plugin preloaded.
#pragma once

#include <string>
#include <vector>

#include "bench/common/work_dir.h"

namespace trommel::bench {

// The plugin that was built or installed with this program. Throws Error.
std::string FindPlugin();

// Every program that is run from now on loads `library`.
void PreloadIntoChildren(const std::string& library);

// Returns the standard output. If the program fails, throws an Error with the
// last that it said.
std::string RunChild(const std::vector<std::string>& command,
                     const WorkDir& work_dir);

}  // namespace trommel::bench
