// `trommel query`. It prints as it reads, so it has no result to render.
#pragma once

#include <string>

#include "tools/filters/entries.h"

namespace trommel::tools {

struct QueryRequest {
  std::string filter_path;
  KeyFile keys;
  // Selects the keys that are surely absent.
  bool inverts = false;
  bool prints_values = false;
  bool prints_only_count = false;
  bool prints_json = false;
};

void QueryFilterFile(const QueryRequest& request);

}  // namespace trommel::tools
