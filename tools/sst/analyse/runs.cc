#include "tools/sst/analyse/runs.h"

#include <algorithm>

namespace trommel::tools::sst {

std::vector<double> ShareOfLookups(std::vector<std::vector<FileRange>> runs,
                                   const KeyOrder& order) {
  double all_keys = 0;
  for (std::vector<FileRange>& run : runs) {
    std::sort(run.begin(), run.end(), [&](const auto& a, const auto& b) {
      return order.Compare(a.largest, b.largest) < 0;
    });
    for (const FileRange& file : run) all_keys += file.keys;
  }
  std::vector<double> shares(runs.size(), 1);
  if (!order.known() || all_keys == 0) return shares;

  for (size_t i = 0; i < runs.size(); ++i) {
    const auto overlaps_run = [&](const FileRange& file) {
      const auto first = std::partition_point(
          runs[i].begin(), runs[i].end(), [&](const FileRange& member) {
            return order.Compare(member.largest, file.smallest) < 0;
          });
      return first != runs[i].end() &&
             order.Compare(first->smallest, file.largest) <= 0;
    };
    double keys = 0;
    for (const std::vector<FileRange>& run : runs) {
      for (const FileRange& file : run) {
        if (overlaps_run(file)) keys += file.keys;
      }
    }
    shares[i] = keys / all_keys;
  }
  return shares;
}

}  // namespace trommel::tools::sst
