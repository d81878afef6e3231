// Follows the contents of a cache as pages come and go.

#include <trommel/counting_bloom_filter.h>

#include <cstdio>

int main() {
  trommel::CountingBloomFilter cached(/*capacity=*/1000, /*fp_rate=*/0.01);
  cached.Insert("page 1");
  cached.Insert("page 2");
  cached.Erase("page 1");

  std::printf("rate %g\n", cached.FpRate());
  return cached.MayContain("page 2") && !cached.MayContain("page 1") ? 0 : 1;
}
