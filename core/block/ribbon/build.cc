#include "core/block/ribbon/build.h"

#include <algorithm>
#include <cassert>
#include <string>
#include <unordered_set>
#include <utility>
#include <vector>

#include "core/block/ribbon/band.h"
#include "core/block/ribbon/kernels.h"
#include "core/block/ribbon/sorter.h"

namespace trommel::block::ribbon {
namespace {

// So few keys usually fit one layer with no bumping and few free slots.
constexpr size_t kLastLayerKeys = 256;

SortedRows Slice(SortedRows blocks, size_t first, size_t count) {
  return {blocks.rows, blocks.starts + first,
          std::min(count, blocks.count - first)};
}

// The greatest depth that the band would reach with these rows.
size_t PeakDepth(size_t depth, SortedRows blocks) {
  size_t peak = 0;
  for (size_t block = 0; block < blocks.count; ++block) {
    depth += blocks.starts[block + 1] - blocks.starts[block];
    peak = std::max(peak, depth);
    depth = std::max(depth, kBlockSlots) - kBlockSlots;
  }
  return peak;
}

// Repeats would be bumped together from every layer, so they stop here.
void AddDistinct(const uint64_t* begin, const uint64_t* end, HashList& list) {
  constexpr ptrdiff_t kFewRows = 32;
  if (end - begin <= kFewRows) {
    for (const uint64_t* row = begin; row != end; ++row) {
      if (std::find(begin, row, *row) == row) list.Add(*row);
    }
    return;
  }
  std::unordered_set<uint64_t> seen;
  for (const uint64_t* row = begin; row != end; ++row) {
    if (seen.insert(Mix(*row)).second) list.Add(*row);
  }
}

HashList Rehashed(const HashList& hashes, uint64_t seed) {
  HashList rehashed;
  hashes.ForEachPage([&](const uint64_t* page, size_t count) {
    for (size_t i = 0; i < count; ++i) rehashed.Add(Rehash(page[i], seed));
  });
  return rehashed;
}

class LayerBuilder {
 public:
  LayerBuilder(const Kernels& kernels, Tuning tuning)
      : tuning_(tuning), band_(kernels) {
    shape_.bucket_shift = tuning.bucket_shift;
  }

  void AddLayers(HashList hashes) {
    HashList bumped = AddBumpingLayer(std::move(hashes));
    while (bumped.size() > kLastLayerKeys &&
           shape_.layer_count + 1U < kMaxLayers) {
      bumped = Rehashed(bumped, 0);
      bumped = AddBumpingLayer(std::move(bumped));
    }
    AddLastLayer(bumped);
  }

  Payload Finish(size_t bytes, size_t suffix_bytes) {
    assert(shape_.layer_count >= 2 && shape_.layer_count <= kMaxLayers);
    assert(codes_.size() == shape_.CodeBytes());
    shape_.stored_blocks = band_.Close();
    const std::string header = shape_.Header();
    const size_t fixed_bytes = header.size() + codes_.size();
    shape_.SpendOnSolution(
        std::max(bytes - std::min(bytes, fixed_bytes), kMinSolutionBytes));

    Payload payload(fixed_bytes + shape_.SolutionBytes(), suffix_bytes);
    payload.parameter = shape_.Parameter();
    char* out = std::copy(header.begin(), header.end(), payload.data.get());
    band_.Solve(shape_, std::copy(codes_.begin(), codes_.end(), out));
    return payload;
  }

 private:
  size_t BucketBlocks() const { return size_t{1} << shape_.bucket_shift; }

  // Returns the hashes that it bumped.
  HashList AddBumpingLayer(HashList hashes) {
    const size_t blocks = tuning_.LayerBlocks(hashes.size());
    shape_.layer_blocks[shape_.layer_count++] = static_cast<uint32_t>(blocks);
    HashList bumped;
    sorter_.ForEachShard(std::move(hashes), blocks, [&](SortedRows shard) {
      for (size_t block = 0; block < shard.count; block += BucketBlocks()) {
        AddBucket(Slice(shard, block, BucketBlocks()), bumped);
      }
    });
    return bumped;
  }

  // Takes the lowest threshold that keeps the band within its depth.
  void AddBucket(SortedRows bucket, HashList& bumped) {
    const size_t depth = band_.depth();
    unsigned code = 0;
    size_t skipped = 0;
    while (skipped < bucket.count &&
           PeakDepth(depth - std::min(depth, skipped * kBlockSlots),
                     Slice(bucket, skipped, bucket.count)) >
               tuning_.max_depth &&
           code < 3) {
      skipped = std::min(Threshold(shape_.bucket_shift, ++code), bucket.count);
    }
    if (buckets_ % 4 == 0) codes_.push_back(0);
    codes_.back() =
        static_cast<char>(codes_.back() | code << (buckets_++ % 4 * 2));

    for (size_t block = 0; block < skipped; ++block) {
      AddDistinct(bucket.rows + bucket.starts[block],
                  bucket.rows + bucket.starts[block + 1], bumped);
    }
    band_.Append(skipped, Slice(bucket, skipped, bucket.count));
  }

  // Tries seeds, and ever more blocks, until the band stays within its depth.
  // Depth bounds only the false-positive rate, so the last try is always kept.
  void AddLastLayer(const HashList& hashes) {
    constexpr size_t kTries = 128;
    const size_t rows = band_.depth() + hashes.size();
    const size_t fewest_blocks =
        (rows - std::min(rows, tuning_.max_depth)) / kBlockSlots + 2;
    SortedRows blocks = {};
    for (size_t attempt = 0; attempt < kTries; ++attempt) {
      const size_t count = fewest_blocks + attempt * (fewest_blocks + 32) / 128;
      shape_.last_layer_seed = attempt % kSeeds;
      blocks = sorter_.Sort(Rehashed(hashes, shape_.last_layer_seed), count, 0,
                            count);
      if (PeakDepth(band_.depth(), blocks) <= tuning_.max_depth) break;
    }
    shape_.layer_blocks[shape_.layer_count++] =
        static_cast<uint32_t>(blocks.count);
    for (size_t block = 0; block < blocks.count; block += BucketBlocks()) {
      band_.Append(0, Slice(blocks, block, BucketBlocks()));
    }
  }

  const Tuning tuning_;
  Shape shape_;
  Band band_;
  Sorter sorter_;
  std::string codes_;
  size_t buckets_ = 0;
};

}  // namespace

Payload BuildPayload(HashList hashes, size_t bytes, size_t suffix_bytes,
                     Tuning tuning) {
  assert(!hashes.empty() && bytes >= kMinPayloadBytes);
  assert(tuning.bucket_shift >= kMinBucketShift &&
         tuning.bucket_shift <= kMaxBucketShift);
  LayerBuilder builder(ActiveKernels(), tuning);
  builder.AddLayers(std::move(hashes));
  return builder.Finish(bytes, suffix_bytes);
}

}  // namespace trommel::block::ribbon
