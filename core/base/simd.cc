#include "core/base/simd.h"

#include <atomic>
#include <cstdio>
#include <cstdlib>

namespace trommel {
namespace {

Simd SimdAtStartUp() {
  const std::vector<Simd> supported = SupportedSimd();
  const char* wanted = std::getenv("TROMMEL_SIMD");
  if (wanted == nullptr || *wanted == '\0') return supported.back();
  for (const Simd simd : supported) {
    if (SimdName(simd) == wanted) return simd;
  }
  std::fprintf(stderr,
               "trommel: warning: TROMMEL_SIMD=%s is not an instruction set of "
               "this CPU; using %s\n",
               wanted, SimdName(supported.back()).data());
  return supported.back();
}

std::atomic<Simd>& SimdInUse() {
  static std::atomic<Simd> simd{SimdAtStartUp()};
  return simd;
}

}  // namespace

std::string_view SimdName(Simd simd) {
  constexpr const char* kNames[] = {"portable", "avx2", "avx512", "neon"};
  return kNames[static_cast<int>(simd)];
}

std::vector<Simd> SupportedSimd() {
  std::vector<Simd> sets = {Simd::kPortable};
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) {
    return sets;
  }
  sets.push_back(Simd::kAvx2);
  if (__builtin_cpu_supports("avx512bw") &&
      __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512cd") &&
      __builtin_cpu_supports("avx512vpopcntdq") &&
      __builtin_cpu_supports("avx512vbmi") &&
      __builtin_cpu_supports("avx512vbmi2")) {
    sets.push_back(Simd::kAvx512);
  }
#elif defined(__aarch64__)
  sets.push_back(Simd::kNeon);
#endif
  return sets;
}

Simd ActiveSimd() { return SimdInUse().load(std::memory_order_relaxed); }

ScopedSimd::ScopedSimd(Simd simd) : previous_(SimdInUse().exchange(simd)) {}

ScopedSimd::~ScopedSimd() { SimdInUse().store(previous_); }

}  // namespace trommel
