#include "tools/sst/analyse/runs.h"

#include <algorithm>
#include <cmath>

#include "plugin/budget/allocation.h"

namespace trommel::tools::sst {

std::vector<double> ShareOfLookups(std::vector<std::vector<KeyRange>> runs,
                                   const KeyOrder& order) {
  double all_keys = 0;
  for (std::vector<KeyRange>& run : runs) {
    std::sort(run.begin(), run.end(), [&](const auto& a, const auto& b) {
      return order.Compare(a.largest, b.largest) < 0;
    });
    for (const KeyRange& file : run) all_keys += file.keys;
  }
  std::vector<double> shares(runs.size(), 1);
  if (!order.known() || all_keys == 0) return shares;

  for (size_t i = 0; i < runs.size(); ++i) {
    const auto overlaps_run = [&](const KeyRange& file) {
      const auto first = std::partition_point(
          runs[i].begin(), runs[i].end(), [&](const KeyRange& member) {
            return order.Compare(member.largest, file.smallest) < 0;
          });
      return first != runs[i].end() &&
             order.Compare(first->smallest, file.largest) <= 0;
    };
    double keys = 0;
    for (const std::vector<KeyRange>& run : runs) {
      for (const KeyRange& file : run) {
        if (overlaps_run(file)) keys += file.keys;
      }
    }
    shares[i] = keys / all_keys;
  }
  return shares;
}

// AllocateBits is for runs that every key meets. One that is met half as often
// wastes as much with one bit a key less, so each run is allotted that discount
// on top of the budget, and has it taken off again.
std::vector<double> ShareBits(const std::vector<Demand>& demands,
                              double total_bits) {
  double most_lookups = 0;
  std::vector<double> entries;
  for (const Demand& demand : demands) {
    most_lookups = std::max(most_lookups, demand.lookups);
    entries.push_back(demand.lookups > 0 ? demand.entries : 0);
  }
  const auto discount = [&](size_t i) {
    return entries[i] > 0 ? std::log2(most_lookups / demands[i].lookups) : 0;
  };

  for (;;) {
    double all_entries = 0;
    double bits_with_discounts = total_bits;
    for (size_t i = 0; i < entries.size(); ++i) {
      all_entries += entries[i];
      bits_with_discounts += entries[i] * discount(i);
    }
    if (all_entries == 0) return entries;
    std::vector<double> bits =
        plugin::AllocateBits(entries, bits_with_discounts / all_entries);
    // A run that cannot pay its discount back gets no filter.
    bool settled = true;
    for (size_t i = 0; i < entries.size(); ++i) {
      bits[i] -= discount(i);
      if (bits[i] < 0) {
        entries[i] = 0;
        settled = false;
      }
    }
    if (settled) return bits;
  }
}

double LeastWastedReads(const std::vector<Demand>& demands, double total_bits) {
  const std::vector<double> bits = ShareBits(demands, total_bits);
  double reads = 0;
  for (size_t i = 0; i < demands.size(); ++i) {
    if (demands[i].entries > 0) {
      reads += demands[i].lookups * std::exp2(-bits[i]);
    }
  }
  return reads;
}

}  // namespace trommel::tools::sst
