// Grows the stores by flushes and compactions, one at a time, so that the same
// plan always gives the same trees.
#pragma once

#include <rocksdb/options.h>

#include <string>
#include <vector>

#include "bench/scenes/stage.h"

namespace trommel::bench {

// Writes the flush as a table file outside any database.
void WriteTable(const DataSet& data, const Flush& flush,
                const rocksdb::Options& options, const std::string& path);

// Carries out flush `index` of the plan, and the compactions that follow it.
void WriteFlush(const Stage& stage, size_t index,
                const std::vector<OpenStore>& stores);

}  // namespace trommel::bench
