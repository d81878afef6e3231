// An invertible Bloom lookup table. It takes any number of entries, and can
// list them whenever few enough remain, as after subtracting a similar table.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "trommel/filter.h"

namespace trommel {

class InvertibleBloomTable final : public Filter {
 public:
  // The longest key and value, at most 1 MiB each. Every cell has room for
  // both.
  struct Limits {
    uint32_t key_bytes = 0;
    uint32_t value_bytes = 0;
  };
  struct Shape {
    // Rounded up to a multiple of `hashes`.
    uint64_t cells = 0;
    // From 2 to 8.
    uint32_t hashes = 4;
  };
  struct Entry {
    std::string key;
    std::string value;
    // Insertions less erasures: negative for an entry of a subtracted table.
    int64_t copies = 0;
  };
  struct Lookup {
    // False if the table is too crowded to tell.
    bool known = false;
    // With no copies, the key is absent.
    Entry entry;
  };
  struct Listing {
    // If false, the entries are right but there are more.
    bool complete = false;
    // Sorted by key.
    std::vector<Entry> entries;
  };

  // A listing of `capacity` entries is incomplete with chance `failure_rate`.
  static Shape ShapeFor(uint64_t capacity, double failure_rate,
                        double load = 1);

  InvertibleBloomTable(Limits limits, uint64_t capacity, double failure_rate,
                       double load = 1);
  InvertibleBloomTable(Limits limits, Shape shape);

  // A key with two different values can be neither got nor listed.
  void Insert(std::string_view key, std::string_view value = {});
  void Erase(std::string_view key, std::string_view value = {});

  // Both need a table of the same limits and shape.
  void Subtract(const InvertibleBloomTable& other);
  void UnionWith(const InvertibleBloomTable& other);

  Lookup Get(std::string_view key) const;
  Listing List() const;

  bool MayContain(Key key) const override;
  FilterType type() const override { return FilterType::kInvertibleTable; }
  FilterDescription Describe() const override;
  std::string Save() const override;
  static InvertibleBloomTable Load(std::string_view bytes);

 private:
  struct State;
  explicit InvertibleBloomTable(State&& state);

  internal::Box<State> state_;
};

}  // namespace trommel
