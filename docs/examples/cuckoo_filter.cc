// Tracks which sessions are open.

#include <trommel/cuckoo_filter.h>

#include <cstdio>

int main() {
  trommel::CuckooFilter sessions(/*capacity=*/1000, /*fp_rate=*/0.001,
                                 /*load=*/0.8);
  sessions.Insert("s-1001");
  if (!sessions.TryInsert("s-1002")) std::puts("the filter is full");
  sessions.Erase("s-1001");

  std::printf("load %g, rate %g\n", sessions.load(), sessions.FpRate());
  return sessions.Count("s-1002") == 1 && !sessions.MayContain("s-1001") ? 0
                                                                         : 1;
}
