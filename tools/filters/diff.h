// `trommel diff`.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "tools/common/key_reader.h"
#include "trommel/invertible_bloom_table.h"

namespace trommel::tools {

// The first table less the second. Throws Error.
InvertibleBloomTable::Listing DiffFilterFiles(const std::string& first_path,
                                              const std::string& second_path);

// "< KEY" for each key of the first table alone, and "> KEY" for the second's.
std::string RenderText(const InvertibleBloomTable::Listing& listing,
                       KeyFormat format);
nlohmann::ordered_json ToJson(const InvertibleBloomTable::Listing& listing,
                              KeyFormat format);

}  // namespace trommel::tools
