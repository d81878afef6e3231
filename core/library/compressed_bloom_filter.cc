#include "trommel/compressed_bloom_filter.h"

#include <zstd.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <new>
#include <utility>

#include "core/library/parts/bloom_bits.h"
#include "core/library/parts/bloom_shape.h"
#include "core/library/parts/checks.h"
#include "core/library/parts/envelope.h"
#include "core/library/plan.h"

namespace trommel {
namespace {

// zstd is given the gaps between set bits, not the bits: its entropy coder
// spends at least a bit on every byte, which a sparse array cannot afford.
// A byte below kLongGap skips that many zeros and sets the next bit; kLongGap
// only skips.
constexpr uint8_t kLongGap = 255;

std::string GapsOf(const library::BitArray& bits) {
  std::string gaps;
  uint64_t next = 0;
  bits.ForEachSet([&](uint64_t bit) {
    for (; bit - next >= kLongGap; next += kLongGap)
      gaps += static_cast<char>(kLongGap);
    gaps += static_cast<char>(bit - next);
    next = bit + 1;
  });
  return gaps;
}

library::BitArray BitsOfGaps(std::string_view gaps, uint64_t size) {
  library::BitArray bits(size);
  uint64_t next = 0;
  for (const uint8_t gap : gaps) {
    next += gap;
    library::Require(
        next < size,
        "the filter file is damaged: bits are set past a table's end");
    if (gap != kLongGap) bits.Set(next++);
  }
  return bits;
}

std::string CompressGaps(std::string_view gaps) {
  const std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx*)> context(
      ZSTD_createCCtx(), ZSTD_freeCCtx);
  if (context == nullptr) throw std::bad_alloc();
  // Any match in random gaps is chance, and costs more than it saves.
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, 1);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_minMatch, 7);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_hashLog, 6);
  std::string frame(ZSTD_compressBound(gaps.size()), '\0');
  const size_t size = ZSTD_compress2(context.get(), frame.data(), frame.size(),
                                     gaps.data(), gaps.size());
  if (ZSTD_isError(size) != 0)
    throw Error(std::string("zstd failed: ") + ZSTD_getErrorName(size));
  frame.resize(size);
  return frame;
}

// The frame and padding that a file must have for a loader to allocate this
// much. Save pads a large and nearly empty filter up to it, so that no small
// file can claim a great deal of memory.
uint64_t LeastStoredBytes(uint64_t bits, uint64_t gap_bytes) {
  constexpr uint64_t kFreeBytes = 4 << 20;
  constexpr uint64_t kMostExpansion = 1024;
  return (std::max({bits / 8, gap_bytes, kFreeBytes}) - kFreeBytes) /
         kMostExpansion;
}

// The entropy of the bits, which the saved size comes within a few percent of.
double EntropyBits(double slots, uint32_t hashes, double keys) {
  const double per_slot = keys * hashes / slots;
  const double set = -std::expm1(-per_slot);
  return slots * ((1 - set) * per_slot - set * std::log(set)) / std::log(2.0);
}

}  // namespace

BloomShape CompressedBloomFilter::ShapeFor(uint64_t capacity, double fp_rate,
                                           double load) {
  constexpr double kMostMemory = 16;
  const double keys = library::KeysAtFullLoad(capacity, load);
  const BloomShape plain = library::TextbookShape(keys, fp_rate);
  // At one rate, the entropy falls with each hash fewer.
  for (uint32_t hashes = 1; hashes < plain.hashes; ++hashes) {
    const double slots = library::BloomSlots(keys, fp_rate, hashes);
    if (slots <= kMostMemory * plain.slots) {
      return library::WithRoomForChance({library::WholeSlots(slots), hashes},
                                        keys, fp_rate);
    }
  }
  return library::WithRoomForChance(plain, keys, fp_rate);
}

CompressedBloomFilter::CompressedBloomFilter(uint64_t capacity, double fp_rate,
                                             double load)
    : BloomFilter(ShapeFor(capacity, fp_rate, load)) {}

CompressedBloomFilter::CompressedBloomFilter(BloomShape shape)
    : BloomFilter(shape) {}

CompressedBloomFilter::CompressedBloomFilter(library::BloomBits&& bits)
    : BloomFilter(std::move(bits)) {}

std::string CompressedBloomFilter::Save() const {
  const std::string gaps = GapsOf(bits_->bits());
  const std::string frame = CompressGaps(gaps);
  const uint64_t least = LeastStoredBytes(shape().slots, gaps.size());
  library::FileWriter out(type());
  bits_->layout().Write(out);
  out.Bytes(frame);
  out.Bytes(std::string(least - std::min<uint64_t>(least, frame.size()), '\0'));
  return out.Finish();
}

CompressedBloomFilter CompressedBloomFilter::Load(std::string_view bytes) {
  library::FileReader in(bytes, FilterType::kCompressedBloom);
  const auto layout = library::BloomLayout::Read(in);
  const std::string_view frame = in.Bytes();
  const std::string_view padding = in.Bytes();
  in.Finish();

  // zstd's codes for an error and for an unstated size are huge, and fail too.
  const uint64_t gap_bytes =
      ZSTD_getFrameContentSize(frame.data(), frame.size());
  library::Require(
      gap_bytes <= layout.bits() &&
          frame.size() + padding.size() >=
              LeastStoredBytes(layout.bits(), gap_bytes),
      "the filter file is damaged: it claims more than it can hold");
  std::string gaps(gap_bytes, '\0');
  library::Require(ZSTD_decompress(gaps.data(), gaps.size(), frame.data(),
                                   frame.size()) == gap_bytes,
                   "the filter file is damaged: zstd cannot decompress it");
  return CompressedBloomFilter(
      library::BloomBits(layout, BitsOfGaps(gaps, layout.bits())));
}

FilterDescription library::PlanCompressedBloom(const PlanRequest& request) {
  const BloomShape shape = CompressedBloomFilter::ShapeFor(
      request.capacity, request.fp_rate, request.load);
  FilterDescription description =
      DescribeBloom(shape, 1, BloomFpRate(shape, request.capacity));
  description.bits = WholeSlots(EntropyBits(
      shape.slots, shape.hashes, KeysAtFullLoad(request.capacity, 1)));
  return description;
}

}  // namespace trommel
