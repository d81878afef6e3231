// Drops repeats from a stream of unknown length.

#include <trommel/scalable_bloom_filter.h>

#include <cstdio>
#include <string>

int main() {
  trommel::ScalableBloomFilter seen(/*first_capacity=*/100, /*fp_rate=*/1e-6);
  int passed = 0;
  for (int i = 0; i < 30000; ++i) {
    const trommel::Key event = "event " + std::to_string(i % 10000);
    if (seen.MayContain(event)) continue;
    seen.Insert(event);
    ++passed;
  }

  std::printf("%d of 30000 passed\n", passed);
  return passed == 10000 ? 0 : 1;
}
