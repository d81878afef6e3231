// The keys and values that are loaded, and keys that are not.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "bench/scenes/scene.h"

namespace trommel::bench {

// Ends the row in a key of Workload::kColumns.
inline constexpr char kRowDelimiter = ':';

// Keys are numbered with 32 bits.
inline constexpr uint64_t kMaxKeys = 1'000'000'000;

// A seeded stream that is the same with every standard library.
class Random {
 public:
  // Each use of one seed has its own stream.
  enum class Use { kKeys, kLoad, kLookups };

  Random(uint64_t seed, Use use);

  // Never repeats.
  uint64_t Next();
  uint64_t Below(uint64_t bound);
  // At least 0, and below 1.
  double Fraction();
  bool Chance(double probability);
  void Shuffle(uint32_t* keys, size_t count);

 private:
  uint64_t stream_;
  uint64_t drawn_ = 0;
};

// At least two distinct keys, in RocksDB's order.
class DataSet {
 public:
  // Generates the keys, or reads them from the file. Throws Error.
  explicit DataSet(const Scene& scene);

  size_t size() const { return starts_.size() - 1; }
  std::string_view key(size_t index) const {
    return {bytes_.data() + starts_[index],
            starts_[index + 1] - starts_[index]};
  }
  void MakeValue(size_t index, std::string& value) const;

  // The first index from `from` on whose key is not less than `text`. It is
  // quickest when that is near.
  size_t LowerBound(std::string_view text, size_t from = 0) const;

  // A key that is not in the set, between key `index` and the next. False if
  // they leave no room for one. Such keys hardly ever repeat, so each is a
  // fresh trial for a filter.
  bool MakeKeyAfter(size_t index, Random& random, std::string& missing) const;

 private:
  void Generate(const Scene& scene);
  void Read(const std::string& path, tools::KeyFormat format);
  void Append(std::string_view key);

  std::string bytes_;
  std::vector<size_t> starts_ = {0};
  size_t value_bytes_;
  // The number that ends each key, if missing keys can take the same form.
  std::vector<uint64_t> rows_;
};

}  // namespace trommel::bench
