// The benchmarks that measure the constants of the kinds' models.
#pragma once

namespace trommel::micro {

void AddModelBenchmarks();

}  // namespace trommel::micro
