// A filter of any of the library's classes.
#pragma once

#include <any>
#include <utility>

#include "trommel/filter.h"

namespace trommel::tools {

class AnyFilter {
 public:
  template <typename T>
  static AnyFilter Of(T filter) {
    return {std::move(filter), [](const std::any& value) -> const Filter& {
              return std::any_cast<const T&>(value);
            }};
  }

  const Filter& operator*() const { return as_filter_(value_); }
  const Filter* operator->() const { return &**this; }

  // Both throw std::bad_any_cast unless the filter's class is exactly T.
  template <typename T>
  T& As() {
    return std::any_cast<T&>(value_);
  }
  template <typename T>
  const T& As() const {
    return std::any_cast<const T&>(value_);
  }

 private:
  using AsFilter = const Filter& (*)(const std::any&);

  AnyFilter(std::any value, AsFilter as_filter)
      : value_(std::move(value)), as_filter_(as_filter) {}

  std::any value_;
  AsFilter as_filter_;
};

}  // namespace trommel::tools
