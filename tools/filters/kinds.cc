#include "tools/filters/kinds.h"

#include <fmt/core.h>

#include "core/block/kind.h"
#include "tools/common/error.h"
#include "trommel/static_filter.h"

namespace trommel::tools {
namespace {

std::vector<FilterKind> MakeFilterKinds() {
  using Type = FilterType;
  std::vector<FilterKind> kinds = {
      {"bloom", Type::kBloom, "the classic Bloom filter", "add merge",
       "--capacity --load --slots --hashes --intersect"},
      {"cuckoo", Type::kCuckoo, "a set that keys can leave", "add remove",
       "--capacity --load --fingerprint-bits --semi-sorted"},
      {"ribbon", Type::kStatic, "the smallest, for a fixed set", "", "",
       "ribbon"}};
  // The short names go to the forms that can change.
  for (const block::Kind* kind : block::Kinds()) {
    if (kind->name == "ribbon") continue;
    kinds.push_back({"sst-" + std::string(kind->name), Type::kStatic,
                     "as the plugin writes it, for a fixed set", "", "",
                     kind->name});
  }
  const auto add = [&](Type type, std::string_view summary,
                       std::string_view commands, std::string_view options) {
    kinds.push_back(
        {std::string(FilterTypeName(type)), type, summary, commands, options});
  };
  add(Type::kCountingBloom, "a Bloom filter that keys can leave",
      "add remove merge", "--capacity --load --slots --hashes");
  add(Type::kSpectralBloom, "estimates how often each key came",
      "add remove merge",
      "--capacity --load --slots --hashes --minimal-increase --values");
  add(Type::kScalableBloom, "grows, and keeps its rate", "add",
      "--capacity --load");
  add(Type::kCompressedBloom, "small on disk, large in memory", "add merge",
      "--capacity --load --slots --hashes --intersect");
  add(Type::kAttenuatedBloom, "the least hops to each key", "add merge",
      "--capacity --load --slots --hashes --depth --hops --neighbours "
      "--values");
  add(Type::kBloomCascade, "exact for the keys in --universe", "",
      "--universe");
  add(Type::kKnownFalsePositives, "exact for the queries in --universe", "",
      "--universe");
  add(Type::kInvertibleTable, "lists the difference of two sets",
      "add remove merge diff",
      "--capacity --load --slots --hashes --key-bytes");
  add(Type::kValueMap, "from lines of KEY, a tab and a number", "",
      "--fingerprint-bits --values");
  add(Type::kFingerprintTable, "a set, or a multiset that keys can leave",
      "add remove merge",
      "--capacity --load --fingerprint-bits --multiset --values");
  add(Type::kPerfectHash, "numbers the keys of a fixed set", "",
      "--fingerprint-bits --values");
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

bool FilterKind::Supports(std::string_view word) const {
  return fmt::format(" {} {} ", commands, options)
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
