// The lookups of a scene, both drawn at random and as exact shares.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "bench/scenes/stage.h"

namespace trommel::bench {

// Indexes of a DataSet, from `begin` up to but not including `end`.
struct KeyRange {
  bool Holds(size_t key) const { return begin <= key && key < end; }

  size_t begin = 0;
  size_t end = 0;
};

class Traffic {
 public:
  struct Lookup {
    size_t store = 0;
    // The index of a key that exists, or none for a missing key.
    std::optional<size_t> key = {};
  };

  // `stores` has the shares of the lookups. Both arguments must outlive it.
  Traffic(const Stage& stage, const std::vector<Store>& stores);

  // Call after each flush.
  void Advance(size_t flush);

  bool IsLive(size_t key) const { return states_[key] == State::kLive; }

  // A missing key is written to `missing`.
  Lookup Draw(Random& random, bool may_find, std::string& missing) const;

  // The share of all lookups that are in `store`, and of a missing key between
  // the first and the last of `keys`.
  double MissingShare(size_t store, KeyRange keys) const;

  // For each key, the share of all lookups that find it in `store`. Empty if
  // none do.
  std::vector<float> FoundShares(size_t store) const;

 private:
  enum class State : uint8_t { kUnwritten, kLive, kDeleted };

  // A share of all lookups, spread over a range of `anchors_` in one store.
  struct Part {
    size_t store;
    double share;
    KeyRange anchors;
  };

  std::optional<size_t> DrawLiveKey(const Part& part, Random& random) const;
  size_t AnchorAt(size_t key) const;
  // Those that its lookups may find.
  KeyRange KeysOf(const Part& part) const;

  const Stage& stage_;
  const std::vector<Store>& stores_;
  // Keys that lie evenly in the key range. A missing key follows one of them.
  std::vector<uint32_t> anchors_;
  std::vector<State> states_;
  // Each store's keys, from the oldest.
  std::vector<std::vector<uint32_t>> written_;
  // The anchors that lookups may now follow.
  KeyRange all_;
  std::vector<Part> parts_;
};

}  // namespace trommel::bench
