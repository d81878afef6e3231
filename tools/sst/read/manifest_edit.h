// One record of the MANIFEST, as far as it says which SST files are live.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/sst/read/live_files.h"

namespace trommel::tools::sst {

struct ManifestEdit {
  uint64_t family_id = 0;
  std::optional<std::string> added_family;
  bool drops_family = false;
  std::optional<std::string> comparator;
  std::vector<uint64_t> deleted_files;
  // Without the names of their families.
  std::vector<LiveFile> added_files;
  // How many further edits take effect together with this one.
  uint64_t rest_of_group = 0;
  // Every whole MANIFEST has such an edit after its opening list of files.
  bool sets_next_file_number = false;
  // Fields that LevelDB does not have.
  bool has_rocksdb_fields = false;
};

// Throws Error.
ManifestEdit DecodeManifestEdit(std::string_view record);

}  // namespace trommel::tools::sst
