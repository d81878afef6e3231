// Finds the rows in which two replicas differ, from a table the size of the
// difference.

#include <trommel/invertible_bloom_table.h>

#include <cstdio>
#include <string>

int main() {
  trommel::InvertibleBloomTable ours({/*key_bytes=*/16, /*value_bytes=*/0},
                                     /*capacity=*/20, /*failure_rate=*/0.001);
  trommel::InvertibleBloomTable theirs = ours;
  for (int row = 0; row < 10000; ++row) {
    if (row != 17) ours.Insert("row " + std::to_string(row));
    if (row != 4711) theirs.Insert("row " + std::to_string(row));
  }

  ours.Subtract(trommel::InvertibleBloomTable::Load(theirs.Save()));
  const auto difference = ours.List();
  for (const auto& entry : difference.entries) {
    std::printf("only %s: %s\n", entry.copies > 0 ? "here" : "there",
                entry.key.c_str());
  }
  return difference.complete && difference.entries.size() == 2 ? 0 : 1;
}
