// Joins two servers' digests of their caches, and halves the result to send it.

#include <trommel/bloom_filter.h>

#include <cstdio>
#include <string>

int main() {
  trommel::BloomFilter ours(/*capacity=*/10000, /*fp_rate=*/0.001);
  trommel::BloomFilter theirs(ours.shape());
  ours.Insert("/index.html");
  theirs.Insert("/logo.svg");

  ours.UnionWith(theirs);
  ours.Fold();
  const std::string file = ours.Save();

  const auto digest = trommel::BloomFilter::Load(file);
  std::printf("about %.0f keys in %zu bytes\n", digest.EstimateCount(),
              file.size());
  return digest.MayContain("/logo.svg") && !digest.MayContain("/admin") ? 0 : 1;
}
