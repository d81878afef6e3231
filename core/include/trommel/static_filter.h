// The filters that the RocksDB plugin puts in SST files, by themselves: the
// fastest and smallest here, for a set that does not change.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "trommel/filter.h"

namespace trommel {

class StaticFilter final : public Filter {
 public:
  // Collects keys, at 8 bytes each. A repeat is harmless but is given room.
  class Builder {
   public:
    // "bloom", "cuckoo", "cuckoo-semi-sorted" or "ribbon", or "auto" for the
    // best at the size built.
    explicit Builder(std::string_view kind = "auto");
    Builder(Builder&& other) noexcept;
    Builder& operator=(Builder&& other) noexcept;
    ~Builder();

    void Add(Key key);
    void AddBatch(const Key* keys, size_t count);

    // Both leave the builder empty. A rate that the kind cannot reach is an
    // error.
    StaticFilter BuildForFpRate(double fp_rate);
    StaticFilter BuildWithBitsPerKey(double bits_per_key);

   private:
    struct State;
    std::unique_ptr<State> state_;
  };

  // The kind that was built: "bloom" where the size was too small for the kind
  // asked for, and "empty" with no keys.
  std::string_view kind() const;

  void MayContainBatch(const Key* keys, size_t count,
                       bool* answers) const override;
  bool MayContain(Key key) const override;
  FilterType type() const override { return FilterType::kStatic; }
  FilterDescription Describe() const override;
  std::string Save() const override;
  static StaticFilter Load(std::string_view bytes);

 private:
  struct State;
  explicit StaticFilter(State&& state);

  internal::Box<State> state_;
};

}  // namespace trommel
