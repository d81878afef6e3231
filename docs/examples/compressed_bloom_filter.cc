// Sends a digest in fewer bytes than a plain Bloom filter of the same rate.

#include <trommel/compressed_bloom_filter.h>

#include <cstdio>
#include <string>

int main() {
  trommel::CompressedBloomFilter digest(/*capacity=*/10000, /*fp_rate=*/0.001);
  for (int i = 0; i < 10000; ++i) digest.Insert(std::to_string(i));
  const std::string sent = digest.Save();

  const size_t plain = trommel::BloomFilter(10000, 0.001).Save().size();
  std::printf("%zu bytes in place of %zu\n", sent.size(), plain);
  const auto received = trommel::CompressedBloomFilter::Load(sent);
  return received.MayContain("42") && sent.size() < plain ? 0 : 1;
}
