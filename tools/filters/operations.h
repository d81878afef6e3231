// What can be done to a filter, whatever its class. The caller has checked that
// the filter's kind supports it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "tools/common/error.h"
#include "tools/filters/entries.h"
#include "trommel/filter.h"

namespace trommel::tools {

class FilterFull : public Error {
 public:
  using Error::Error;
};

// Whether a key's later lines mean something: another copy, or another value.
bool NeedsRepeats(FilterType type);
// Whether a repeat would take room or upset a listing, so that one is dropped.
bool SuffersFromRepeats(FilterType type);

void InsertEntries(Filter& filter, const Entries& entries, uint32_t hops);

// Inserts all that is left in `reader`, and returns the number of keys read.
uint64_t InsertAll(Filter& filter, EntryReader& reader, uint32_t hops);

// False, and no change, if the key is surely absent.
bool EraseEntry(Filter& filter, const Entries& entries, size_t index);

enum class MergeMode { kUnion, kIntersection, kNeighbours };

// `other` has the same type.
void MergeInto(Filter& filter, const Filter& other, MergeMode mode);

// The key's value, count, distance or number. Zero if it is surely absent.
uint64_t ValueOf(const Filter& filter, Key key);

std::optional<double> FindParameter(const FilterDescription& description,
                                    std::string_view name);

}  // namespace trommel::tools
