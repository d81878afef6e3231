// Finds how far away a file is in a chain of three nodes.

#include <trommel/attenuated_bloom_filter.h>

#include <cstdio>

int main() {
  trommel::AttenuatedBloomFilter edge(/*depth=*/4, /*capacity=*/1000,
                                      /*fp_rate=*/0.01);
  trommel::AttenuatedBloomFilter relay = edge;
  trommel::AttenuatedBloomFilter origin = edge;
  origin.Insert("film.mkv");

  relay.MergeNeighbour(origin);
  edge.MergeNeighbour(relay);

  const std::optional<uint32_t> hops = edge.Distance("film.mkv");
  if (hops) std::printf("at least %u hops away\n", *hops);
  return hops == 2U ? 0 : 1;
}
