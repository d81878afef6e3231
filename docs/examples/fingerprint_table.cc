// Counts references to blobs by their fingerprints.

#include <trommel/fingerprint_table.h>

#include <cstdio>

int main() {
  using trommel::FingerprintTable;
  FingerprintTable references(FingerprintTable::Mode::kMultiset,
                              /*capacity=*/1000, /*fp_rate=*/1e-9);
  for (int i = 0; i < 100; ++i) references.Insert("blob");
  references.Erase("blob");

  std::printf("rate %g\n", references.FpRate());
  return references.Count("blob") == 99 ? 0 : 1;
}
