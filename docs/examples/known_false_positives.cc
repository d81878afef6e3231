// A block list that never blocks a popular site in error.

#include <trommel/known_false_positives.h>

#include <cstdio>
#include <string>
#include <vector>

int main() {
  std::vector<trommel::Key> blocked;
  std::vector<trommel::Key> popular;
  for (int i = 0; i < 5000; ++i) {
    blocked.emplace_back(std::to_string(i) + ".invalid");
    popular.emplace_back(std::to_string(i) + ".example");
  }
  const trommel::KnownFalsePositives list(blocked, popular, /*fp_rate=*/0.01);

  int errors = 0;
  for (const trommel::Key key : popular) errors += list.MayContain(key) ? 1 : 0;
  std::printf("%d errors\n", errors);
  return errors == 0 && list.MayContain("7.invalid") ? 0 : 1;
}
