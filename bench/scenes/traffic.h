// The lookups of a scene, both drawn at random and as exact shares.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "bench/reads/data_set.h"
#include "bench/reads/loader.h"

namespace trommel::bench {

// Indexes of a DataSet, from `begin` up to but not including `end`.
struct KeyRange {
  size_t begin = 0;
  size_t end = 0;
};

class Traffic {
 public:
  // The experiment must have a scene, and outlive this.
  explicit Traffic(const Experiment& experiment);

  // Call after each flush. Keys before `first_kept` have been deleted.
  void Advance(size_t flush, size_t first_kept);

  // The index of a key that exists; or none, and then `missing` is the key.
  std::optional<size_t> Draw(Random& random, std::string& missing) const;

  // The share of all lookups that are of a missing key between the first and
  // the last of `keys`.
  double MissingShare(KeyRange keys) const;

  // For each key, the share of all lookups that find it.
  std::vector<float> FoundShares() const;

 private:
  // A share of the lookups, spread evenly over a range of `anchors_`.
  struct Part {
    double share;
    KeyRange anchors;
  };

  size_t AnchorAt(size_t key) const;
  KeyRange KeysOf(const Part& part) const;

  const Experiment& experiment_;
  const Scene& scene_;
  // Keys that lie evenly in the key range. A missing key follows one of them.
  std::vector<uint32_t> anchors_;
  std::vector<bool> live_;
  std::vector<Part> parts_;
};

}  // namespace trommel::bench
