#include "core/block/bloom/bloom.h"

#include <array>
#include <cmath>
#include <cstring>

#include "core/base/bytes.h"
#include "core/base/simd.h"
#include "core/block/bloom/kernels.h"
#include "core/block/bloom/model.h"

namespace trommel::block::bloom {
namespace {

const Kernels& ActiveKernels() {
  switch (ActiveSimd()) {
#if defined(__x86_64__)
    case Simd::kAvx2:
      return kAvx2Kernels;
    case Simd::kAvx512:
      return kAvx512Kernels;
#elif defined(__aarch64__)
    case Simd::kNeon:
      return kNeonKernels;
#endif
    default:
      return kPortableKernels;
  }
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): Kind's signature.
Payload BuildPayload(HashList hashes, size_t bytes, size_t suffix_bytes) {
  const Shape shape = ShapeFor(hashes.size(), bytes);
  Payload payload(shape.line_count * kLineBytes, suffix_bytes);
  payload.parameter = static_cast<uint8_t>(shape.probes);
  std::memset(payload.data.get(), 0, payload.size);
  const Kernels& kernels = ActiveKernels();
  hashes.ForEachPage([&](const uint64_t* page, size_t count) {
    kernels.add(page, count, shape, payload.data.get());
  });
  return payload;
}

std::unique_ptr<Reader> OpenPayload(std::string_view payload, uint8_t probes) {
  if (payload.empty() || payload.size() % kLineBytes != 0 || probes < 1 ||
      probes > kMaxProbes) {
    return nullptr;
  }
  return ActiveKernels().open(payload.data(),
                              {payload.size() / kLineBytes, probes});
}

double PayloadFpRate(size_t entries, size_t bytes) {
  return FpRate(entries, ShapeFor(entries, bytes));
}

}  // namespace

Description LineReader::Describe() const {
  std::array<size_t, kLineBits + 1> lines_by_set_bits{};
  for (size_t line = 0; line < lines().count; ++line) {
    int set_bits = 0;
    for (size_t at = 0; at < kLineBytes; at += sizeof(uint64_t)) {
      set_bits += __builtin_popcountll(
          Load<uint64_t>(lines().first + line * kLineBytes + at));
    }
    ++lines_by_set_bits[set_bits];
  }
  double passes = 0;
  for (int set_bits = 1; set_bits <= kLineBits; ++set_bits) {
    if (lines_by_set_bits[set_bits] == 0) continue;
    passes += static_cast<double>(lines_by_set_bits[set_bits]) *
              std::pow(1.0 * set_bits / kLineBits, probes_);
  }
  return {{{"probes", probes_}}, passes / static_cast<double>(lines().count)};
}

const Kind kKind = {"bloom",
                    /*id=*/1,
                    /*version=*/1,
                    /*min_bits_per_key=*/0,
                    /*max_bits_per_key=*/64,
                    BuildPayload,
                    OpenPayload,
                    PayloadFpRate};

}  // namespace trommel::block::bloom
