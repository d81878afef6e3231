#include "tools/filters/kinds.h"

#include <fmt/core.h>

#include <utility>

#include "core/block/kind.h"
#include "trommel/static_filter.h"

namespace trommel::tools {

// Each is defined by a file in structures/.
FilterKind AttenuatedBloomKind();
FilterKind BloomCascadeKind();
FilterKind BloomKind();
FilterKind CompressedBloomKind();
FilterKind CountingBloomKind();
FilterKind CuckooKind();
FilterKind FingerprintTableKind();
FilterKind InvertibleTableKind();
FilterKind KnownFalsePositivesKind();
FilterKind PerfectHashKind();
FilterKind ScalableBloomKind();
FilterKind SpectralBloomKind();
FilterKind StaticKind(std::string_view block_kind);
FilterKind ValueMapKind();

namespace {

// In the order that --help and `plan` show them.
std::vector<FilterKind> MakeFilterKinds() {
  std::vector<FilterKind> kinds = {BloomKind(), CuckooKind(),
                                   StaticKind("ribbon")};
  for (const block::Kind* kind : block::Kinds()) {
    if (kind->name != "ribbon") kinds.push_back(StaticKind(kind->name));
  }
  kinds.insert(kinds.end(), {
                                CountingBloomKind(),
                                SpectralBloomKind(),
                                ScalableBloomKind(),
                                CompressedBloomKind(),
                                AttenuatedBloomKind(),
                                BloomCascadeKind(),
                                KnownFalsePositivesKind(),
                                InvertibleTableKind(),
                                ValueMapKind(),
                                FingerprintTableKind(),
                                PerfectHashKind(),
                            });
  return kinds;
}

// With an empty `word`, all of them.
std::string NamesOfKindsWith(std::string_view word) {
  std::string names;
  for (const FilterKind& kind : FilterKinds()) {
    if (!word.empty() && !kind.Supports(word)) continue;
    names += (names.empty() ? "" : ", ") + kind.name;
  }
  return names;
}

}  // namespace

std::string FilterKind::Commands() const {
  std::string commands;
  if (operations.insert) commands += " add";
  if (operations.erase) commands += " remove";
  if (operations.unite) commands += " merge";
  if (operations.subtract) commands += " diff";
  return commands.erase(0, 1);
}

bool FilterKind::Supports(std::string_view word) const {
  if (word == "--intersect") return operations.intersect != nullptr;
  if (word == "--neighbours") return operations.merge_neighbour != nullptr;
  if (word == "--values") return operations.value_of != nullptr;
  return fmt::format(" {} {} ", Commands(), options)
             .find(fmt::format(" {} ", word)) != std::string::npos;
}

void FilterKind::Require(std::string_view word) const {
  if (Supports(word)) return;
  throw Error(fmt::format("'{}' does not apply to the kind {}; it is for {}",
                          word, name, NamesOfKindsWith(word)));
}

const std::vector<FilterKind>& FilterKinds() {
  static const std::vector<FilterKind> kinds = MakeFilterKinds();
  return kinds;
}

const FilterKind& FilterKindNamed(std::string_view name) {
  for (const FilterKind& kind : FilterKinds()) {
    if (kind.name == name) return kind;
  }
  throw Error(
      fmt::format("--kind: '{}' is not one of {}", name, NamesOfKindsWith("")));
}

const FilterKind& KindOf(const Filter& filter) {
  const std::string_view block_kind =
      filter.type() == FilterType::kStatic
          ? static_cast<const StaticFilter&>(filter).kind()
          : "";
  for (const FilterKind& kind : FilterKinds()) {
    if (kind.type == filter.type() && kind.block_kind == block_kind)
      return kind;
  }
  // With no keys, every SST kind is the same block.
  static const FilterKind empty = {"empty", FilterType::kStatic, ""};
  return empty;
}

}  // namespace trommel::tools
