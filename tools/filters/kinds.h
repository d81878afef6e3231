// The table of the kinds of filter file. Each row comes from a file in
// structures/, and the commands know a kind only by its row.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "tools/common/error.h"
#include "tools/filters/entries.h"
#include "tools/filters/recipe.h"
#include "trommel/filter.h"

namespace trommel::tools {

// What the later lines of a key do.
enum class Repeats {
  kHarmless,
  // Each is another copy.
  kCounted,
  // They would take room or upset a listing, so the commands drop them.
  kDropped,
};

// From an insertion that found no room.
class FilterFull : public Error {
 public:
  using Error::Error;
};

struct FilterKind;

// What a filter is to be made for.
struct Design {
  // The recipe's rate, or the lowest that fits in its bits per key.
  double FpRate() const;
  // The filter that the models predict, once `capacity` keys are in.
  FilterDescription Predict() const;

  const FilterKind& kind;
  const Recipe& recipe;
  uint64_t capacity;
};

// What can be done with a filter of class T. An operation that is left empty is
// a command or an option that the kind does not have.
template <typename T, typename Created = T>
struct Operations {
  // A kind has either the first two, or the third.
  std::function<Created(const Design&)> create_empty;
  std::function<void(T&, const Entries&, uint32_t hops)> insert;
  std::function<Created(const Design&, Entries, std::vector<Key> universe)>
      create_fixed;

  // False, and no change, if the key is surely absent.
  std::function<bool(T&, const Entries&, size_t index)> erase;
  // Throws an Error if this filter cannot erase, although its kind can.
  std::function<void(const T&)> check_can_erase;

  using Combine = std::function<void(T&, const T& other)>;
  Combine unite;
  Combine intersect;
  Combine merge_neighbour;
  Combine subtract;

  // The key's value, count, distance or number. Zero if it is surely absent.
  std::function<uint64_t(const T&, Key)> value_of;
  // For a kind that can estimate its distinct keys, and not count them.
  std::function<double(const T&)> estimate_count;
};

// Each takes only filters of its own kind.
using AnyOperations = Operations<Filter, std::unique_ptr<Filter>>;

struct FilterKind {
  // What it has beyond build, query and inspect, such as "add merge".
  std::string Commands() const;
  // Whether the kind has this command or option, such as "add" or "--load".
  bool Supports(std::string_view word) const;
  // Throws an Error that names the kinds which do, unless this one does.
  void Require(std::string_view word) const;

  std::string name;
  FilterType type;
  std::string_view summary;
  // The options of `build` that only some kinds take, with spaces between.
  std::string_view options = {};
  Repeats repeats = Repeats::kHarmless;
  EntryForm form = EntryForm::kHash;
  // For FilterType::kStatic, the name in the table of SST kinds.
  std::string_view block_kind = {};
  // Whether --fp-rate is instead the chance of failing to list the keys.
  bool is_sized_for_listing = false;
  // Whether its modelled size is that of its file, and not of its memory.
  bool is_sized_as_saved = false;
  // Throws an Error for options that do not go together. May be null.
  void (*check_recipe)(const Recipe&) = nullptr;

  // WithOperations sets these.
  AnyOperations operations = {};
};

const std::vector<FilterKind>& FilterKinds();

// Throws an Error that lists the kinds.
const FilterKind& FilterKindNamed(std::string_view name);

const FilterKind& KindOf(const Filter& filter);

}  // namespace trommel::tools
