#include "core/block/ribbon/ribbon.h"

#include <algorithm>
#include <utility>

#include "core/base/simd.h"
#include "core/block/ribbon/build.h"
#include "core/block/ribbon/kernels.h"
#include "core/block/ribbon/model.h"

namespace trommel::block::ribbon {

const Kernels& ActiveKernels() {
#if defined(__x86_64__)
  if (ActiveSimd() == Simd::kAvx512) return kAvx512Kernels;
  if (ActiveSimd() == Simd::kAvx2) return kAvx2Kernels;
#elif defined(__aarch64__)
  if (ActiveSimd() == Simd::kNeon) return kNeonKernels;
#endif
  return kPortableKernels;
}

namespace {

Payload BuildRibbon(HashList hashes, size_t bytes, size_t suffix_bytes) {
  bytes = std::max(bytes, kMinPayloadBytes);
  const Tuning tuning = TuningFor(hashes.size(), bytes);
  return BuildPayload(std::move(hashes), bytes, suffix_bytes, tuning);
}

std::unique_ptr<Reader> OpenRibbon(std::string_view payload,
                                   uint8_t parameter) {
  const std::optional<Shape> shape = Shape::Parse(payload, parameter);
  return shape ? ActiveKernels().open(*shape, payload) : nullptr;
}

}  // namespace

const Kind kKind = {"ribbon",
                    /*id=*/4,
                    /*version=*/1,
                    /*min_bits_per_key=*/1,
                    /*max_bits_per_key=*/33,
                    BuildRibbon,
                    OpenRibbon,
                    ModelFpRate};

}  // namespace trommel::block::ribbon
