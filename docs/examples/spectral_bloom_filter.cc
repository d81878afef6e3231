// Counts requests by path without keeping the paths.

#include <trommel/spectral_bloom_filter.h>

#include <cinttypes>
#include <cstdio>

int main() {
  using trommel::SpectralBloomFilter;
  SpectralBloomFilter requests(SpectralBloomFilter::Method::kMinimalIncrease,
                               /*capacity=*/1000, /*fp_rate=*/0.01);
  for (const char* path : {"/", "/about", "/", "/"}) requests.Insert(path);
  requests.Insert("/feed", /*copies=*/500);

  std::printf("at most %" PRIu64 " for /feed\n", requests.Count("/feed"));
  return requests.Count("/") == 3 ? 0 : 1;
}
