// The stores that share one price: one store under trommel:N, all those under
// trommel:fit, or all those that name the same cap.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "plugin/budget/store.h"

namespace trommel::plugin {

// Needs BudgetMutex.
class Pool {
 public:
  explicit Pool(const Goal& goal) : goal_(goal) {}

  static std::shared_ptr<Pool> Join(const Goal& goal, Store* store);
  void Leave(Store* store);

  // A listener hears of a database only when it writes a file. Until then, the
  // open filters of this policy stand for it under its cap.
  static void CountOpenFilters(const std::shared_ptr<Budget>& budget);

  const Goal& goal() const { return goal_; }
  const std::vector<Store*>& stores() const { return stores_; }
  double FilterBytes() const;

  void CountChanges(double files) { changes_ += files; }
  void CountFlush(double entries) { flushed_entries_ += entries; }
  // To be called when it gains files that were planned for some other goal.
  void OnInherited() { has_inherited_ = true; }

  // Gives each store its price, if those are stale, or if `now`.
  void Reprice(bool now);
  // At that time.
  double entries() const { return entries_; }
  double files() const { return files_; }

  // The most bits per key for `entries` more, if `job` of that store builds
  // them. The price aims lower, so this binds only when something has jumped.
  double MostBits(const Job& job, double entries);

  // True once each time that filters have come to fill the cap.
  bool HasJustFilled();

 private:
  struct Spending {
    // By the average or the cap.
    double allowed = kUnlimited;
    double bytes = 0;
  };

  // As if `job` were done. Other jobs count only if they add.
  Spending Spent(const Job* job, double more_entries) const;
  double UnlistedBytes() const;
  // Returns a share of what is allowed. `kept` is the weight of the past.
  double CorrectedAim(double kept);
  Price PriceFor(const std::vector<FileDemand>& files, double aim) const;

  const Goal goal_;
  // In the order in which they joined.
  std::vector<Store*> stores_;
  double entries_ = 0;
  double files_ = 0;
  double unlisted_bytes_ = 0;
  double changes_ = 0;
  double flushed_entries_ = 0;
  bool has_inherited_ = true;
  // Inherited bytes over the aim, which are not held against new files. They
  // only fall, as those files are rewritten.
  double excused_bytes_ = 0;
  // How far spending has lately been over the aim, as a share of it.
  double drift_ = 0;
  bool is_full_ = false;
};

}  // namespace trommel::plugin
