// One shard of a cache. A formula would serve for many small blocks, but not
// for a few large ones: three filters that take turns in the room for two are
// all read on every lookup.
//
// Small entries are merged into bundles, each asked for as often as one of its
// members. That keeps the share of a group that is cached, and bounds the work.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <list>
#include <map>
#include <queue>
#include <random>
#include <utility>
#include <vector>

#include "tools/sst/analyse/cache_model.h"

namespace trommel::tools::sst {

class SimulatedShard {
 public:
  SimulatedShard(const CacheShape& shape, std::mt19937_64& random)
      : shape_(shape), room_(shape.shard_capacity), random_(random) {
    // A growing table starts as a page of slots, which the shard pays for.
    if (shape.kind == CacheKind::kAutoClock) Pin(4096);
  }

  void Pin(double charge) { room_ = std::max(0.0, room_ - charge); }

  // Gives the shard `count` entries of the group.
  void Add(const EntryGroup& group, double count) {
    // This sets only the precision: a few percent.
    constexpr double kBundlesPerShard = 256;
    const double bundle = shape_.shard_capacity / kBundlesPerShard;
    const double bundles =
        std::min(std::ceil(count * group.charge / bundle), count);
    Part& part = parts_.emplace_back();
    part.group = group;
    part.group.count = bundles;
    part.group.charge *= count / bundles;
    part.group.requests *= bundles / group.count;
  }

  // The miss rate of each group, in the order of Add.
  std::vector<double> Run(uint64_t requests) {
    if (const bool all_fit = Fill(); !all_fit) Replay(requests);
    std::vector<double> rates;
    rates.reserve(parts_.size());
    for (const Part& part : parts_) {
      rates.push_back(part.requests > 0 ? part.misses / part.requests
                                        : part.AbsentShare());
    }
    return rates;
  }

 private:
  struct Part;
  struct Entry {
    Part* part;
    // Its place in part->cached.
    size_t slot;
    int countdown;
    bool in_high_pool;
  };
  using Entries = std::list<Entry>;

  struct Part {
    double AbsentShare() const { return 1 - cached.size() / group.count; }
    double Heat() const { return group.traffic * group.requests / group.count; }
    // How many entries are asked for within so many lookups.
    double Touched(double lookups) const {
      return -group.count * std::expm1(-Heat() * lookups);
    }

    EntryGroup group;
    std::vector<Entries::iterator> cached;
    double requests = 0;
    double misses = 0;
    double first_draw = 0;
  };

  struct Visit {
    // That a lookup asks for any of the parts.
    double chance = 0;
    std::vector<Part*> parts;
  };

  // Starts from the steady state of a plain LRU cache, which holds what was
  // asked for within some span (Che, Tung and Wang, IEEE JSAC 2002). Rarely
  // read blocks would take too long to get there. Returns whether all fit.
  bool Fill() {
    const auto charge_within = [&](double lookups) {
      double charge = 0;
      for (const Part& part : parts_) {
        charge += part.Touched(lookups) * part.group.charge;
      }
      return charge;
    };
    double shorter = 1e-3;
    double span = 1e18;
    const bool all_fit = charge_within(span) <= room_;
    while (!all_fit && span > 1.01 * shorter) {
      const double middle = std::sqrt(shorter * span);
      (charge_within(middle) > room_ ? span : shorter) = middle;
    }
    std::multimap<double, Part*> coldest_first;
    for (Part& part : parts_) coldest_first.emplace(part.Heat(), &part);
    for (const auto& [heat, part] : coldest_first) {
      const double count = std::min(part->group.count,
                                    std::floor(part->Touched(span) + Chance()));
      for (auto left = static_cast<uint64_t>(count); left > 0; --left) {
        Insert(*part);
      }
    }
    return all_fit;
  }

  void Replay(uint64_t requests) {
    std::vector<Visit> visits = Visits();
    // When each visit next comes, counted in lookups of any family.
    using Event = std::pair<double, size_t>;
    std::priority_queue<Event, std::vector<Event>, std::greater<>> events;
    for (size_t i = 0; i < visits.size(); ++i)
      events.emplace(Gap(visits[i]), i);
    for (uint64_t done = 0; done < requests; ++done) {
      const auto [time, i] = events.top();
      events.pop();
      events.emplace(time + Gap(visits[i]), i);
      const double draw = Chance() * visits[i].chance;
      for (Part* part : visits[i].parts) {
        if (draw >= part->first_draw &&
            draw < part->first_draw + part->group.requests) {
          Ask(*part, /*is_warm=*/done >= requests / 4);
        }
      }
    }
  }

  // One draw serves a whole visit. The parts of a step divide its range.
  std::vector<Visit> Visits() {
    std::map<size_t, Visit> visits;
    std::map<std::pair<size_t, int>, double> step_chances;
    for (Part& part : parts_) {
      const EntryGroup& group = part.group;
      double& chance = step_chances[{group.visit, group.step}];
      part.first_draw = std::exchange(chance, chance + group.requests);
      Visit& visit = visits[group.visit];
      visit.chance = std::max(visit.chance, chance);
      visit.parts.push_back(&part);
    }
    std::vector<Visit> list;
    list.reserve(visits.size());
    for (auto& [id, visit] : visits) list.push_back(std::move(visit));
    return list;
  }

  bool is_clock() const { return shape_.kind != CacheKind::kLru; }

  // From 0 to below 1.
  double Chance() { return static_cast<double>(random_() >> 11) * 0x1p-53; }

  double Gap(const Visit& visit) {
    const double passes_by =
        visit.chance >= 1
            ? 0
            : std::floor(std::log1p(-Chance()) / std::log1p(-visit.chance));
    return (1 + passes_by) / visit.parts.front()->group.traffic;
  }

  void Ask(Part& part, bool is_warm) {
    if (is_warm) {
      ++part.requests;
      part.misses += part.AbsentShare();
    }
    const auto entry = static_cast<size_t>(Chance() * part.group.count);
    if (entry < part.cached.size()) {
      Hit(part.cached[entry]);
    } else {
      Insert(part);
    }
  }

  void Hit(Entries::iterator entry) {
    if (is_clock()) {
      ++entry->countdown;
    } else {
      Promote(entry);
    }
  }

  void Insert(Part& part) {
    const double charge = part.group.charge;
    if (is_clock()) {
      SweepFor(charge);
    } else {
      // An entry that is larger than the shard empties it, and is not kept.
      while (used_ + charge > room_ && !(low_.empty() && high_.empty())) {
        Evict((low_.empty() ? high_ : low_).begin());
      }
      if (charge > room_) return;
    }
    // A hash decides how far ahead of the clock's hand a new entry lies.
    const bool is_next = is_clock() && Chance() < 0.5;
    const auto entry = low_.insert(
        is_next ? low_.begin() : low_.end(),
        {&part, part.cached.size(), part.group.high_priority ? 3 : 2, false});
    part.cached.push_back(entry);
    used_ += charge;
    if (!is_clock() && part.group.high_priority) Promote(entry);
  }

  // What overflows the LRU cache's high-priority pool ages through the rest.
  void Promote(Entries::iterator entry) {
    high_.splice(high_.end(), entry->in_high_pool ? high_ : low_, entry);
    if (!std::exchange(entry->in_high_pool, true)) {
      high_used_ += entry->part->group.charge;
    }
    while (!high_.empty() &&
           high_used_ > shape_.high_priority_ratio * shape_.shard_capacity) {
      high_.front().in_high_pool = false;
      high_used_ -= high_.front().part->group.charge;
      low_.splice(low_.end(), high_, high_.begin());
    }
  }

  // A full clock cache frees as much as it takes in, and a little more if it
  // is over its capacity. It keeps an entry of any size.
  void SweepFor(double charge) {
    if (used_ + charge <= room_ || charge > used_) return;
    const double goal = used_ - charge - (used_ > room_ ? room_ / 1024 : -0.5);
    // The fixed table gives up a turn too soon to evict an entry that is in
    // constant use, and then stays over its capacity.
    for (int turns = shape_.kind == CacheKind::kFixedClock ? 3 : 4; turns > 0;
         --turns) {
      for (size_t left = low_.size(); left > 0 && used_ > goal; --left) {
        if (Entry& entry = low_.front(); entry.countdown > 0) {
          entry.countdown = std::min(entry.countdown, 3) - 1;
          low_.splice(low_.end(), low_, low_.begin());
        } else {
          Evict(low_.begin());
        }
      }
    }
  }

  void Evict(Entries::iterator entry) {
    Part& part = *entry->part;
    used_ -= part.group.charge;
    if (entry->in_high_pool) high_used_ -= part.group.charge;
    part.cached.back()->slot = entry->slot;
    part.cached[entry->slot] = part.cached.back();
    part.cached.pop_back();
    (entry->in_high_pool ? high_ : low_).erase(entry);
  }

  const CacheShape& shape_;
  // The capacity that pinned entries leave.
  double room_;
  std::mt19937_64& random_;
  std::vector<Part> parts_;
  // The oldest first. The clock uses only low_, with its hand at the front.
  Entries low_;
  Entries high_;
  double used_ = 0;
  double high_used_ = 0;
};

}  // namespace trommel::tools::sst
