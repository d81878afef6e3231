// How many blocks there are of each size. A mean would not do: a small filter
// partition holds few keys, so it is asked for less often, and evicted sooner.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>

namespace trommel::tools::sst {

class BlockSizes {
 public:
  // Blocks whose sizes are within a fifth of each other.
  struct Class {
    double count = 0;
    // Of them all.
    double bytes = 0;
  };

  void Add(double count, double bytes_each) {
    if (count <= 0 || bytes_each <= 0) return;
    Class& alike = classes_[std::lround(4 * std::log2(bytes_each))];
    alike.count += count;
    alike.bytes += count * bytes_each;
    bytes_ += count * bytes_each;
    largest_ = std::max(largest_, bytes_each);
  }
  void Add(const BlockSizes& others) {
    for (const auto& [size, alike] : others.classes_) {
      Add(alike.count, alike.bytes / alike.count);
    }
    largest_ = std::max(largest_, others.largest_);
  }

  const std::map<long, Class>& classes() const { return classes_; }
  double bytes() const { return bytes_; }
  double largest() const { return largest_; }

 private:
  std::map<long, Class> classes_;
  double bytes_ = 0;
  double largest_ = 0;
};

}  // namespace trommel::tools::sst
