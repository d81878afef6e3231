#include "tools/filters/diff.h"

#include <fmt/core.h>

#include <utility>

#include "tools/filters/filter_file.h"
#include "tools/filters/kinds.h"

namespace trommel::tools {
namespace {

InvertibleBloomTable LoadInvertibleTable(const std::string& path) {
  const std::unique_ptr<Filter> filter = LoadFilterFile(path).filter;
  try {
    KindOf(*filter).Require("diff");
  } catch (const Error& error) {
    throw Error(path + ": " + error.what());
  }
  return std::move(static_cast<InvertibleBloomTable&>(*filter));
}

}  // namespace

InvertibleBloomTable::Listing DiffFilterFiles(const std::string& first_path,
                                              const std::string& second_path) {
  InvertibleBloomTable table = LoadInvertibleTable(first_path);
  try {
    table.Subtract(LoadInvertibleTable(second_path));
  } catch (const trommel::Error& error) {
    throw Error(
        fmt::format("{} and {}: {}, --capacity and --key-bytes among them",
                    first_path, second_path, error.what()));
  }
  return table.List();
}

}  // namespace trommel::tools
