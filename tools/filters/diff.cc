#include "tools/filters/diff.h"

#include <fmt/core.h>

#include "tools/filters/explained.h"
#include "tools/filters/filter_file.h"
#include "tools/filters/kinds.h"

namespace trommel::tools {
namespace {

std::unique_ptr<Filter> LoadTableToDiff(const std::string& path) {
  auto table = LoadFilterFile(path).filter;
  Explained(path, [&] { KindOf(*table).Require("diff"); });
  return table;
}

std::unique_ptr<Filter> LoadDifference(const std::string& first_path,
                                       const std::string& second_path) {
  auto table = LoadTableToDiff(first_path);
  const auto second = LoadTableToDiff(second_path);
  try {
    KindOf(*table).operations.subtract(*table, *second);
  } catch (const Error& error) {
    throw Error(
        fmt::format("{} and {}: {}, --capacity and --key-bytes among them",
                    first_path, second_path, error.what()));
  }
  return table;
}

}  // namespace

InvertibleBloomTable::Listing DiffFilterFiles(const std::string& first_path,
                                              const std::string& second_path) {
  const auto table = LoadDifference(first_path, second_path);
  return WithinMemory(
      first_path + " and " + second_path,
      "while listing their difference; build both with a "
      "smaller --capacity or --key-bytes",
      [&] { return static_cast<InvertibleBloomTable&>(*table).List(); });
}

}  // namespace trommel::tools
