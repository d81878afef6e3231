// What a structure's file needs to make its row in the table of kinds. It
// writes its operations for its own class, and WithOperations offers them for
// any.
#pragma once

#include <functional>
#include <memory>
#include <utility>

#include "tools/filters/kinds.h"

namespace trommel::tools {
namespace typed {

// Each of these leaves `to` empty if `from` is.

template <typename T, typename... Arguments>
void WrapResult(std::function<T(Arguments...)> from,
                std::function<std::unique_ptr<Filter>(Arguments...)>& to) {
  if (!from) return;
  to = [from](Arguments... arguments) {
    return std::make_unique<T>(from(std::forward<Arguments>(arguments)...));
  };
}

template <typename T, typename Any, typename Result, typename... Arguments>
void UnwrapFirst(std::function<Result(T&, Arguments...)> from,
                 std::function<Result(Any&, Arguments...)>& to) {
  if (!from) return;
  to = [from](Any& filter, Arguments... arguments) {
    return from(static_cast<T&>(filter), arguments...);
  };
}

template <typename T>
void UnwrapBoth(std::function<void(T&, const T&)> from,
                AnyOperations::Combine& to) {
  if (!from) return;
  to = [from](Filter& filter, const Filter& other) {
    from(static_cast<T&>(filter), static_cast<const T&>(other));
  };
}

}  // namespace typed

template <typename T>
FilterKind WithOperations(FilterKind kind, const Operations<T>& from) {
  AnyOperations& to = kind.operations;
  typed::WrapResult(from.create_empty, to.create_empty);
  typed::WrapResult(from.create_fixed, to.create_fixed);
  typed::UnwrapFirst(from.insert, to.insert);
  typed::UnwrapFirst(from.erase, to.erase);
  typed::UnwrapFirst(from.check_can_erase, to.check_can_erase);
  typed::UnwrapFirst(from.value_of, to.value_of);
  typed::UnwrapFirst(from.estimate_count, to.estimate_count);
  typed::UnwrapBoth(from.unite, to.unite);
  typed::UnwrapBoth(from.intersect, to.intersect);
  typed::UnwrapBoth(from.merge_neighbour, to.merge_neighbour);
  typed::UnwrapBoth(from.subtract, to.subtract);
  return kind;
}

// The usual `insert`.
inline void InsertKeys(MutableFilter& filter, const Entries& entries,
                       uint32_t /*hops*/) {
  filter.InsertBatch(entries.keys.data(), entries.keys.size());
  for (size_t i = 0; i < entries.copies.size(); ++i) {
    for (uint64_t copy = 1; copy < entries.copies[i]; ++copy) {
      filter.Insert(entries.keys[i]);
    }
  }
}

// The usual `erase`.
template <typename T>
bool EraseKey(T& filter, const Entries& entries, size_t index) {
  return filter.Erase(entries.keys[index]);
}

}  // namespace trommel::tools
