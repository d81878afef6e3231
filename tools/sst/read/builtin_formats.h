// What a block written by one of RocksDB's own filter policies holds.
#pragma once

#include <string_view>

#include "tools/sst/read/filter_block.h"

namespace trommel::tools::sst {

BlockDescription DescribeBuiltin(std::string_view block);

}  // namespace trommel::tools::sst
