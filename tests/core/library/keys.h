// Keys and measurements that the library's tests share.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "trommel/filter.h"

namespace trommel {

// Keys are consecutive numbers, as eight bytes: the worst case for a weak hash.
inline Key NumberKey(uint64_t number) {
  return std::string_view(reinterpret_cast<const char*>(&number),
                          sizeof(number));
}

inline std::vector<Key> NumberKeys(uint64_t count, uint64_t first = 0) {
  std::vector<Key> keys(count);
  Key* out = keys.data();
  for (uint64_t i = 0; i < count; ++i) out[i] = NumberKey(first + i);
  return keys;
}

// No test inserts these.
inline const std::vector<Key>& AbsentKeys() {
  static const std::vector<Key> keys = NumberKeys(400000, uint64_t{1} << 40);
  return keys;
}

inline void InsertAll(MutableFilter& filter, const std::vector<Key>& keys) {
  filter.InsertBatch(keys.data(), keys.size());
}

inline size_t CountAccepted(const Filter& filter,
                            const std::vector<Key>& keys) {
  const std::unique_ptr<bool[]> answers(new bool[keys.size()]);
  filter.MayContainBatch(keys.data(), keys.size(), answers.get());
  return std::count(answers.get(), answers.get() + keys.size(), true);
}

inline size_t CountLost(const Filter& filter, const std::vector<Key>& keys) {
  return keys.size() - CountAccepted(filter, keys);
}

inline double MeasuredRate(const Filter& filter) {
  return static_cast<double>(CountAccepted(filter, AbsentKeys())) /
         AbsentKeys().size();
}

// Four standard deviations of MeasuredRate: a 99.99% confidence interval.
inline double RateMargin(double rate) {
  return 4 * std::sqrt(rate * (1 - rate) / AbsentKeys().size());
}

inline void ExpectRate(const Filter& filter, double expected) {
  EXPECT_NEAR(MeasuredRate(filter), expected, RateMargin(expected));
}

// The size of the filter's file, less the 26 bytes that frame every payload.
inline double SavedBits(const Filter& filter) {
  return 8.0 * (filter.Save().size() - 26);
}

// The message of the Error that `action` throws.
template <typename Action>
std::string ErrorOf(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "(no error)";
}

#define EXPECT_ERROR(expression, words)            \
  EXPECT_PRED_FORMAT2(testing::IsSubstring, words, \
                      ErrorOf([&] { static_cast<void>(expression); }))

}  // namespace trommel
