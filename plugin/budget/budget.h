// What one policy asks of the budget. docs/budget.md has the rules, and
// docs/architecture.md the parts.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <utility>

#include "plugin/budget/level_guess.h"
#include "plugin/budget/sampler.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// The Name() of the policy and of the listener.
inline constexpr char kPluginName[] = "trommel";

// What trommel:fit spends where it knows nothing: 0.5% false positives take 7.7
// bits in one sorted run, and the runs above it add their own.
inline constexpr double kFitBitsPerKey = 8.5;

struct Goal {
  enum class Kind {
    // The policy string gives each file's size.
    kFixed,
    // trommel:N.
    kAverage,
    // trommel:fit and trommel:SIZE.
    kFit,
  };

  bool operator==(const Goal& other) const {
    return kind == other.kind && bits_per_key == other.bits_per_key &&
           memory_bytes == other.memory_bytes;
  }

  Kind kind = Kind::kFixed;
  // The average, or kFitBitsPerKey.
  double bits_per_key = 0;
  // The cap of kFit, or 0 for none.
  uint64_t memory_bytes = 0;
};

// One for each policy object, and another after each change to it. The first
// five fields are set before it is shared.
struct Budget {
  // The policy as a user writes it.
  std::string policy;
  Goal goal;
  bool follow_lookups = true;
  uint64_t max_filter_bytes = 0;
  // For Goal::Kind::kFixed.
  std::function<double(int level)> fixed_bits_per_key;

  const std::shared_ptr<ReaderSource> readers =
      std::make_shared<ReaderSource>();
  LevelGuess level_guess;
  // By store and file number, the bits that RewriteFilters asked for: a filter
  // cannot always be just that size. Without a listener, a store lasts only for
  // one call. Guarded by BudgetMutex.
  std::map<Tag, std::map<uint64_t, double>> rewritten_to_bits;
  std::atomic<bool> logged_no_listener{false};
  std::atomic<bool> logged_large_filter{false};
};

// How the budget knows a column family's policy, where RTTI may be off.
class BudgetedPolicy : public rocksdb::FilterPolicy {
 public:
  const char* Name() const final { return kPluginName; }
  virtual std::shared_ptr<Budget> budget() const = 0;

  // Null unless `policy` is Trommel's. A wrapper may pass on its name, but is
  // no instance of every id that begins with it.
  static std::shared_ptr<Budget> BudgetOf(const rocksdb::FilterPolicy* policy) {
    return policy != nullptr && policy->IsInstanceOf("trommel.Policy")
               ? static_cast<const BudgetedPolicy*>(policy)->budget()
               : nullptr;
  }
};

}  // namespace trommel::plugin
