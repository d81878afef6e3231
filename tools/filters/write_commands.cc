#include "tools/filters/write_commands.h"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "tools/common/console.h"
#include "tools/common/output_file.h"
#include "tools/common/units.h"
#include "tools/filters/create.h"
#include "tools/filters/explained.h"
#include "tools/filters/filter_file.h"

namespace trommel::tools {
namespace {

constexpr char kMemoryForFilter[] =
    "for a filter of this size; lower its --capacity or raise its --fp-rate, "
    "with 'trommel plan' to show the sizes";
constexpr char kMemoryForChange[] =
    "for its distinct keys; split it, and run the command for each part";

FilterFileReport SaveFilter(const Filter& filter, const std::string& path) {
  const std::string bytes =
      WithinMemory(path, kMemoryForFilter, [&] { return filter.Save(); });
  WriteFile(path, bytes);
  return DescribeFilter(filter, path, bytes.size());
}

// Calls take(entries) until the input ends. Only a kind that must have its
// repeats dropped needs the whole input at once.
template <typename Take>
void ForEachBatch(const FilterKind& kind, KeyEntryReader& reader, Take take) {
  if (kind.repeats == Repeats::kDropped) {
    take(WithinMemory(reader.name(), kMemoryForChange,
                      [&] { return reader.ReadDistinct(); }));
    return;
  }
  for (Entries batch = reader.ReadBatch(); !batch.keys.empty();
       batch = reader.ReadBatch()) {
    take(batch);
  }
}

void InsertAll(Filter& filter, KeyEntryReader& reader, uint32_t hops) {
  const FilterKind& kind = KindOf(filter);
  ForEachBatch(kind, reader, [&](const Entries& entries) {
    WithinMemory(
        reader.name(),
        "as the filter grew to take its keys; share them among several filters",
        [&] { kind.operations.insert(filter, entries, hops); });
  });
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
  if (kind.check_recipe != nullptr) kind.check_recipe(request.recipe);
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

// Whether `build` can size the filter first, and then hold none of the keys.
bool CanStream(const FilterKind& kind) {
  return kind.operations.insert && kind.repeats != Repeats::kDropped;
}

std::string BuildFailure(const FilterKind& kind, const BuildRequest& request) {
  return "cannot build " + request.output_path + " as " + kind.name;
}

struct BuiltFilter {
  std::unique_ptr<Filter> filter;
  std::optional<uint64_t> distinct_keys = {};
};

BuiltFilter BuildAsKeysCome(const FilterKind& kind, const BuildRequest& request,
                            uint64_t capacity, KeyEntryReader& reader) {
  auto filter = Explained(BuildFailure(kind, request), [&] {
    return WithinMemory(
        "--capacity " + FormatCount(capacity), kMemoryForFilter, [&] {
          return kind.operations.create_empty({kind, request.recipe, capacity});
        });
  });
  InsertAll(*filter, reader, request.recipe.hops);
  return {std::move(filter)};
}

BuiltFilter BuildFromAllKeys(const FilterKind& kind,
                             const BuildRequest& request,
                             KeyEntryReader& reader) {
  const std::string need =
      std::string("for its distinct keys; ") +
      (CanStream(kind) ? "give a --capacity"
                       : "split it over several filters, or use --kind bloom "
                         "with a --capacity") +
      ", and the keys are then not held in memory";
  Entries entries = WithinMemory(reader.name(), need, [&] {
    return reader.ReadDistinct(kind.repeats == Repeats::kCounted);
  });
  Entries universe;
  if (!request.universe_path.empty()) {
    KeyEntryReader others({request.universe_path, request.keys.format},
                          EntryForm::kHash);
    universe = WithinMemory(others.name(), need,
                            [&] { return others.ReadDistinct(); });
    if (universe.keys.empty() && !entries.keys.empty()) {
      Warn(others.name() +
           ": has no keys, so no absent key is answered exactly");
    }
  }
  const uint64_t distinct_keys = entries.keys.size();
  const bool is_sized_by_keys =
      !request.recipe.capacity && !request.recipe.slots;
  return {Explained(BuildFailure(kind, request),
                    [&] {
                      return WithinMemory(
                          reader.name(),
                          is_sized_by_keys ? need : kMemoryForFilter, [&] {
                            return Create(kind, request.recipe,
                                          std::move(entries),
                                          std::move(universe.keys));
                          });
                    }),
          distinct_keys};
}

// A file that is read, changed and written back under its lock.
class FilterInPlace {
 public:
  FilterInPlace(const std::string& path, std::string_view command)
      : lock_(path), loaded_(LoadToChange(path, command)) {
    Explained(path, [&] { kind().Require(command); });
    CheckWritable(path);
  }

  Filter& filter() { return *loaded_.filter; }
  const FilterKind& kind() const { return KindOf(*loaded_.filter); }
  uint64_t file_bytes() const { return loaded_.file_bytes; }

 private:
  LoadedFilter LoadToChange(const std::string& path,
                            std::string_view command) const {
    // For a file that is missing, loading gives the better message.
    if (path != "-") {
      LoadedFilter loaded = LoadFilterFile(path);
      if (lock_.is_held() && !IsStandardOutput(path)) return loaded;
    }
    throw Error(fmt::format(
        "{}: {} changes a file in place; name a regular file", path, command));
  }

  WriteLock lock_;
  LoadedFilter loaded_;
};

const AnyOperations::Combine& MergeOperation(const FilterKind& kind,
                                             MergeMode mode) {
  kind.Require("merge");
  if (mode == MergeMode::kUnion) return kind.operations.unite;
  const bool intersects = mode == MergeMode::kIntersection;
  kind.Require(intersects ? "--intersect" : "--neighbours");
  return intersects ? kind.operations.intersect
                    : kind.operations.merge_neighbour;
}

}  // namespace

FilterFileReport BuildFilterFile(const FilterKind& kind,
                                 const BuildRequest& request) {
  CheckBuildRequest(kind, request);
  const Recipe& recipe = request.recipe;
  KeyEntryReader reader(request.keys, kind.form);
  const auto [filter, distinct_keys] =
      recipe.capacity && CanStream(kind)
          ? BuildAsKeysCome(kind, request, *recipe.capacity, reader)
          : BuildFromAllKeys(kind, request, reader);
  const uint64_t keys_read = reader.keys_read();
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
  FilterInPlace file(path, "add");
  const uint64_t keys_read = Explained(path + " is unchanged", [&] {
    if (hops) file.kind().Require("--hops");
    KeyEntryReader reader(keys, file.kind().form);
    InsertAll(file.filter(), reader, hops.value_or(0));
    return reader.keys_read();
  });
  FilterFileReport report = SaveFilter(file.filter(), path);
  report.keys_read = keys_read;
  WarnIfOverfull(report);
  return report;
}

FilterFileReport RemoveFromFilterFile(const std::string& path,
                                      const KeyFile& keys, bool skips_absent) {
  FilterInPlace file(path, "remove");
  const FilterKind& kind = file.kind();
  if (kind.operations.check_can_erase) {
    Explained(path, [&] { kind.operations.check_can_erase(file.filter()); });
  }
  FilterFileReport report =
      DescribeFilter(file.filter(), path, file.file_bytes());
  const std::string unchanged = path + " is unchanged";
  uint64_t keys_read = 0;
  uint64_t removed = 0;
  uint64_t absent = 0;
  std::string first_absent;
  Explained(unchanged, [&] {
    KeyEntryReader reader(keys, kind.form, /*keeps_lines=*/true);
    ForEachBatch(kind, reader, [&](const Entries& entries) {
      for (size_t i = 0; i < entries.keys.size(); ++i) {
        if (kind.operations.erase(file.filter(), entries, i)) {
          ++removed;
        } else if (++absent == 1) {
          first_absent =
              fmt::format("line {} of {}", entries.lines[i], reader.name());
        }
      }
    });
    keys_read = reader.keys_read();
  });

  const std::string finding =
      fmt::format("{} of the keys cannot be in it (first: {})",
                  FormatCount(absent), first_absent);
  if (absent > 0 && !skips_absent) {
    ReportError(fmt::format(
        "{}: {}. Removing a key that was never added can remove another; fix "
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
  const auto merged = LoadFilterFile(paths[0]).filter;
  const FilterKind& kind = KindOf(*merged);
  const auto merge =
      Explained(paths[0], [&] { return MergeOperation(kind, mode); });
  for (size_t i = 1; i < paths.size(); ++i) {
    const auto other = LoadFilterFile(paths[i]).filter;
    const std::string pair = paths[0] + " and " + paths[i];
    if (other->type() != kind.type) {
      throw Error(fmt::format("{}: cannot merge the kinds {} and {}", pair,
                              kind.name, KindOf(*other).name));
    }
    WithinMemory(pair, "for their union; keep them as two filters", [&] {
      try {
        merge(*merged, *other);
      } catch (const Error& error) {
        throw Error(
            fmt::format("{}: {}, --capacity among them", pair, error.what()));
      }
    });
  }
  FilterFileReport report = SaveFilter(*merged, output_path);
  WarnIfOverfull(report);
  return report;
}

}  // namespace trommel::tools
