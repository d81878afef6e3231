// Tells, with no error, which of all issued certificates are revoked.

#include <trommel/bloom_cascade.h>

#include <cstdio>
#include <string>
#include <vector>

int main() {
  std::vector<trommel::Key> issued;
  std::vector<trommel::Key> revoked;
  for (int serial = 0; serial < 10000; ++serial) {
    issued.emplace_back(std::to_string(serial));
    if (serial % 100 == 0) revoked.push_back(issued.back());
  }
  const trommel::BloomCascade cascade(revoked, issued);

  int found = 0;
  for (const trommel::Key key : issued)
    found += cascade.MayContain(key) ? 1 : 0;
  std::printf("%d revoked, in %zu bytes\n", found, cascade.Save().size());
  return found == 100 ? 0 : 1;
}
