#include "core/block/ribbon/shape.h"

#include "core/base/bytes.h"
#include "core/base/varint.h"

namespace trommel::block::ribbon {

std::optional<Shape> Shape::Parse(std::string_view payload, uint8_t parameter) {
  if (payload.empty()) return std::nullopt;
  Shape shape;
  const auto first = static_cast<uint8_t>(payload.front());
  payload.remove_prefix(1);
  shape.layer_count = first % kMaxLayers + 1;
  shape.last_layer_seed = first / kMaxLayers;
  shape.bucket_shift = kMinBucketShift + (parameter >> 6);
  if (shape.layer_count < 2 || shape.bucket_shift > kMaxBucketShift) {
    return std::nullopt;
  }

  size_t blocks = 0;
  for (size_t layer = 0; layer < shape.layer_count; ++layer) {
    const std::optional<uint64_t> value = TakeVarint(payload);
    if (!value || *value == 0 || *value > UINT32_MAX) return std::nullopt;
    shape.layer_blocks[layer] = static_cast<uint32_t>(*value);
    blocks += *value;
  }
  const std::optional<uint64_t> stored_blocks = TakeVarint(payload);
  if (!stored_blocks || *stored_blocks == 0 ||
      *stored_blocks >= blocks + kRowBlocks ||
      shape.CodeBytes() + kMinSolutionBytes > payload.size()) {
    return std::nullopt;
  }
  shape.stored_blocks = *stored_blocks;

  const size_t solution_bytes = payload.size() - shape.CodeBytes();
  shape.SpendOnSolution(solution_bytes);
  if (shape.SolutionBytes() != solution_bytes ||
      shape.Parameter() != parameter) {
    return std::nullopt;
  }
  return shape;
}

std::string Shape::Header() const {
  std::string header(
      1, static_cast<char>(last_layer_seed * kMaxLayers + layer_count - 1));
  for (size_t layer = 0; layer < layer_count; ++layer) {
    AppendVarint(header, layer_blocks[layer]);
  }
  AppendVarint(header, stored_blocks);
  return header;
}

uint8_t Shape::Parameter() const {
  return static_cast<uint8_t>((bucket_shift - kMinBucketShift) << 6 |
                              result_bits);
}

void Shape::SpendOnSolution(size_t bytes) {
  bytes = std::min(bytes, kMaxResultBits * stored_blocks);
  result_bits = bytes / stored_blocks;
  // The spare bytes widen blocks from the end, so that a row's later blocks are
  // never narrower than its first.
  narrow_blocks = stored_blocks - bytes % stored_blocks;
}

size_t Shape::CodeBytes() const {
  size_t buckets = 0;
  for (size_t layer = 0; layer + 1 < layer_count; ++layer) {
    buckets += Buckets(layer);
  }
  return DivideRoundingUp(buckets, 4);
}

}  // namespace trommel::block::ribbon
