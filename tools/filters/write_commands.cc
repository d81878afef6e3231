#include "tools/filters/write_commands.h"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "tools/common/console.h"
#include "tools/common/output_file.h"
#include "tools/common/units.h"
#include "tools/filters/create.h"
#include "tools/filters/filter_file.h"

namespace trommel::tools {
namespace {

// The layers below do not know the file's name.
template <typename Work>
auto Explained(const std::string& context, Work work) {
  try {
    return work();
  } catch (const std::runtime_error& error) {
    throw Error(context + ": " + error.what());
  }
}

FilterFileReport SaveFilter(const Filter& filter, const std::string& path) {
  const std::string bytes = filter.Save();
  WriteFile(path, bytes);
  return DescribeFilter(filter, path, bytes.size());
}

// Bloom filters never refuse a key. At capacity, half of the slots are set.
void WarnIfOverfull(const FilterFileReport& report) {
  constexpr double kOverfullShare = 0.6;
  const FilterDescription& description = report.description;
  const auto hashes = FindParameter(description, "hashes");
  if (!hashes || !FindParameter(description, "slots")) return;
  const double levels = FindParameter(description, "depth").value_or(1);
  if (description.fp_rate >
      1 - std::pow(1 - std::pow(kOverfullShare, *hashes), levels)) {
    Warn(fmt::format(
        "{}: overfull, with {} false positives; no key is lost, but build it "
        "with a larger --capacity, or as scalable-bloom",
        report.path, FormatPercent(description.fp_rate)));
  }
}

void CheckBuildRequest(const FilterKind& kind, const BuildRequest& request) {
  if (kind.Supports("--universe") && request.universe_path.empty()) {
    throw Error("the kind " + kind.name +
                " needs --universe FILE: the keys that it must answer exactly");
  }
  if (kind.type == FilterType::kInvertibleTable && request.recipe.hashes &&
      !request.recipe.slots) {
    throw Error("--hashes needs --slots for the kind " + kind.name);
  }
  if (request.recipe.hops >= request.recipe.depth) {
    throw Error(fmt::format("--hops must be below --depth, which is {}",
                            request.recipe.depth));
  }
  for (const std::string& input : {request.keys.path, request.universe_path}) {
    if (IsSameFile(input == "-" ? "/dev/stdin" : input, request.output_path) &&
        !IsSameFile("/dev/null", request.output_path)) {
      throw Error(
          request.output_path +
          ": the filter would replace its own keys; give -o another name");
    }
  }
  CheckFilterOutput(request.output_path);
}

// A file that is read, changed and written back under its lock.
class FilterInPlace {
 public:
  FilterInPlace(const std::string& path, std::string_view command)
      : lock_(path) {
    if (path != "-") loaded_ = LoadFilterFile(path);
    if (!lock_.is_held() || IsStandardOutput(path)) {
      throw Error(
          fmt::format("{}: {} changes a file in place; name a regular file",
                      path, command));
    }
    Explained(path, [&] { KindOf(filter()).Require(command); });
    CheckWritable(path);
  }

  Filter& filter() const { return *loaded_.filter; }
  uint64_t file_bytes() const { return loaded_.file_bytes; }

 private:
  WriteLock lock_;
  LoadedFilter loaded_;
};

void CheckCanErase(const FilterFileReport& report) {
  if (FindParameter(report.description, "value_bytes") > 0) {
    throw Error(report.path +
                ": its entries have values, which only the library can erase");
  }
  if (FindParameter(report.description, "multiset") == 0) {
    throw Error(report.path +
                ": keys cannot leave a set; build it with --multiset");
  }
  if (FindParameter(report.description, "minimal_increase") == 1) {
    throw Error(report.path +
                ": keys cannot leave it; build it without --minimal-increase");
  }
}

}  // namespace

FilterFileReport BuildFilterFile(const FilterKind& kind,
                                 const BuildRequest& request) {
  CheckBuildRequest(kind, request);
  const Recipe& recipe = request.recipe;
  const std::string context =
      "cannot build " + request.output_path + " as " + kind.name;
  EntryReader reader(request.keys, kind.type);
  std::unique_ptr<Filter> filter;
  uint64_t keys_read = 0;
  std::optional<uint64_t> distinct_keys;
  if (recipe.capacity && !SuffersFromRepeats(kind.type)) {
    filter = Explained(
        context, [&] { return CreateEmpty(kind, recipe, *recipe.capacity); });
    keys_read = InsertAll(*filter, reader, recipe.hops);
  } else {
    Entries entries = reader.Read();
    keys_read = entries.keys.size();
    Entries universe;
    if (!request.universe_path.empty()) {
      universe =
          EntryReader({request.universe_path, request.keys.format}, kind.type)
              .Read();
    }
    Created created = Explained(context, [&] {
      return Create(kind, recipe, std::move(entries), std::move(universe.keys));
    });
    filter = std::move(created.filter);
    distinct_keys = created.distinct_keys;
  }
  if (keys_read == 0 && !recipe.capacity && !recipe.slots) {
    Warn(reader.name() + ": has no keys, so the filter is empty");
  } else if (keys_read > 0 && &KindOf(*filter) != &kind) {
    Warn("that size is too small for " + kind.name + ", so the filter is " +
         KindOf(*filter).name);
  }

  const WriteLock lock(request.output_path);
  FilterFileReport report = SaveFilter(*filter, request.output_path);
  report.keys_read = keys_read;
  if (distinct_keys) {
    report.entries = distinct_keys;
    report.entries_are_estimated = false;
  }
  if (keys_read > recipe.capacity.value_or(keys_read)) WarnIfOverfull(report);
  return report;
}

FilterFileReport AddToFilterFile(const std::string& path, const KeyFile& keys,
                                 std::optional<uint32_t> hops) {
  const FilterInPlace file(path, "add");
  const uint64_t keys_read = Explained(path + " is unchanged", [&] {
    if (hops) KindOf(file.filter()).Require("--hops");
    EntryReader reader(keys, file.filter().type());
    return InsertAll(file.filter(), reader, hops.value_or(0));
  });
  FilterFileReport report = SaveFilter(file.filter(), path);
  report.keys_read = keys_read;
  WarnIfOverfull(report);
  return report;
}

FilterFileReport RemoveFromFilterFile(const std::string& path,
                                      const KeyFile& keys, bool skips_absent) {
  const FilterInPlace file(path, "remove");
  FilterFileReport report =
      DescribeFilter(file.filter(), path, file.file_bytes());
  CheckCanErase(report);
  const std::string unchanged = path + " is unchanged";
  uint64_t keys_read = 0;
  uint64_t removed = 0;
  uint64_t absent = 0;
  std::string first_absent;
  Explained(unchanged, [&] {
    EntryReader reader(keys, file.filter().type(), /*keeps_lines=*/true);
    Entries entries = reader.Read();
    keys_read = entries.keys.size();
    if (SuffersFromRepeats(file.filter().type())) DropRepeats(entries);
    for (size_t i = 0; i < entries.keys.size(); ++i) {
      if (EraseEntry(file.filter(), entries, i)) {
        ++removed;
      } else if (++absent == 1) {
        first_absent =
            fmt::format("line {} of {}", entries.lines[i], reader.name());
      }
    }
  });

  const std::string finding =
      fmt::format("{} of the keys cannot be in it (first: {})",
                  FormatCount(absent), first_absent);
  if (absent > 0 && !skips_absent) {
    ReportError(fmt::format(
        "{}: {}. Removing a key that was never added can remove another; mend "
        "the list, or accept that with --skip-absent",
        unchanged, finding));
    removed = 0;
  } else {
    if (absent > 0) {
      Warn(
          fmt::format("{}: {}. Others that were never added may have removed "
                      "keys that were",
                      path, finding));
    }
    report = SaveFilter(file.filter(), path);
  }
  report.keys_read = keys_read;
  report.keys_removed = removed;
  report.keys_absent = absent;
  return report;
}

FilterFileReport MergeFilterFiles(const std::vector<std::string>& paths,
                                  MergeMode mode,
                                  const std::string& output_path) {
  CheckFilterOutput(output_path);
  // The output may be one of the inputs.
  const WriteLock lock(output_path);
  const std::unique_ptr<Filter> merged = LoadFilterFile(paths[0]).filter;
  const FilterKind& kind = KindOf(*merged);
  Explained(paths[0], [&] {
    kind.Require("merge");
    if (mode == MergeMode::kIntersection) kind.Require("--intersect");
    if (mode == MergeMode::kNeighbours) kind.Require("--neighbours");
  });
  for (size_t i = 1; i < paths.size(); ++i) {
    const std::unique_ptr<Filter> other = LoadFilterFile(paths[i]).filter;
    const std::string pair = paths[0] + " and " + paths[i];
    if (other->type() != kind.type) {
      throw Error(fmt::format("{}: cannot merge the kinds {} and {}", pair,
                              kind.name, KindOf(*other).name));
    }
    try {
      MergeInto(*merged, *other, mode);
    } catch (const trommel::Error& error) {
      throw Error(
          fmt::format("{}: {}, --capacity among them", pair, error.what()));
    }
  }
  FilterFileReport report = SaveFilter(*merged, output_path);
  WarnIfOverfull(report);
  return report;
}

}  // namespace trommel::tools
