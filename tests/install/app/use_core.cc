// Saves and loads the one filter that also needs zstd at link time.
#include <trommel/compressed_bloom_filter.h>

int main() {
  trommel::CompressedBloomFilter filter(1000, 1e-6);
  filter.Insert("present");
  const auto loaded = trommel::LoadFilter(filter.Save());
  return loaded->MayContain("present") && !loaded->MayContain("absent") ? 0 : 1;
}
