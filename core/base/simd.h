// Chooses the instruction set at run time.
//
// Kernels are compiled for their set by the attributes below, not by compiler
// flags: RocksDB's in-tree make build has no flags for single files, and flags
// would let wide instructions leak into shared inline functions.
#pragma once

#include <string_view>
#include <vector>

#if defined(__x86_64__)
#define TROMMEL_AVX2 __attribute__((target("avx2,bmi,bmi2,lzcnt,popcnt")))
#define TROMMEL_AVX512                                               \
  __attribute__((                                                    \
      target("avx2,bmi,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512dq," \
             "avx512vl,avx512cd,avx512vpopcntdq,avx512vbmi,avx512vbmi2")))
#endif

// On a kernel's entry point: inlines the portable helpers that it calls, so
// that they too are compiled for its set.
#define TROMMEL_FLATTEN __attribute__((flatten))
// On a portable helper that calls a set's own code, since Clang flattens only
// one level of calls.
#define TROMMEL_INLINE __attribute__((always_inline)) inline

namespace trommel {

// kAvx512 needs VPOPCNTDQ, VBMI and VBMI2 (Ice Lake, Zen 4 and later).
enum class Simd { kPortable, kAvx2, kAvx512, kNeon };

std::string_view SimdName(Simd simd);

// The sets that this build has kernels for, from portable to best.
std::vector<Simd> CompiledSimd();

// The sets this CPU can run, from portable to best.
std::vector<Simd> SupportedSimd();
bool IsSupported(Simd simd);

// The set that new builds and readers use: the best, or TROMMEL_SIMD's.
Simd ActiveSimd();

// Makes a supported set active for its lifetime, for tests and benchmarks.
class ScopedSimd {
 public:
  explicit ScopedSimd(Simd simd);
  ~ScopedSimd();
  ScopedSimd(const ScopedSimd&) = delete;
  ScopedSimd& operator=(const ScopedSimd&) = delete;

 private:
  Simd previous_;
};

}  // namespace trommel
