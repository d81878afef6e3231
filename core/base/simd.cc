#include "core/base/simd.h"

#include <atomic>
#include <cassert>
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

std::vector<Simd> CompiledSimd() {
#if defined(__x86_64__)
  return {Simd::kPortable, Simd::kAvx2, Simd::kAvx512};
#elif defined(__aarch64__)
  return {Simd::kPortable, Simd::kNeon};
#else
  return {Simd::kPortable};
#endif
}

bool IsSupported(Simd simd) {
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (simd == Simd::kAvx2) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
  }
  if (simd == Simd::kAvx512) {
    return IsSupported(Simd::kAvx2) && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512vl") &&
           __builtin_cpu_supports("avx512cd") &&
           __builtin_cpu_supports("avx512vpopcntdq") &&
           __builtin_cpu_supports("avx512vbmi") &&
           __builtin_cpu_supports("avx512vbmi2");
  }
#elif defined(__aarch64__)
  if (simd == Simd::kNeon) return true;
#endif
  return simd == Simd::kPortable;
}

std::vector<Simd> SupportedSimd() {
  std::vector<Simd> sets;
  for (const Simd simd : CompiledSimd()) {
    if (IsSupported(simd)) sets.push_back(simd);
  }
  return sets;
}

Simd ActiveSimd() { return SimdInUse().load(std::memory_order_relaxed); }

ScopedSimd::ScopedSimd(Simd simd) : previous_(SimdInUse().exchange(simd)) {
  assert(IsSupported(simd));
}

ScopedSimd::~ScopedSimd() { SimdInUse().store(previous_); }

}  // namespace trommel
