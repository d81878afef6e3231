// Gives each keyword its own place in an array, and turns other words away.

#include <trommel/perfect_hash_filter.h>

#include <cstdio>
#include <vector>

int main() {
  const trommel::PerfectHashFilter keywords({"if", "else", "while", "return"},
                                            /*fp_rate=*/1e-6);
  std::vector<int> uses(keywords.size());
  int others = 0;
  for (const char* word : {"if", "ready", "return", "else", "return"}) {
    const std::optional<uint64_t> index = keywords.Index(word);
    ++(index ? uses[*index] : others);
  }

  for (const int count : uses) std::printf("%d\n", count);
  return others == 1 ? 0 : 1;
}
