#include "tools/sst/analyse/runs.h"

#include <algorithm>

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

}  // namespace trommel::tools::sst
