#include "trommel/bloom_filter.h"

#include <utility>

#include "core/library/parts/bloom_bits.h"
#include "core/library/parts/bloom_shape.h"
#include "core/library/parts/envelope.h"
#include "core/library/plan.h"

namespace trommel {

BloomFilter::BloomFilter(uint64_t capacity, double fp_rate, double load)
    : BloomFilter(OptimalBloomShape(capacity, fp_rate, load)) {}

BloomFilter::BloomFilter(BloomShape shape)
    : BloomFilter(library::BloomBits(shape)) {}

BloomFilter::BloomFilter(library::BloomBits&& bits) : bits_(std::move(bits)) {}

void BloomFilter::Insert(Key key) { bits_->Insert(key); }

void BloomFilter::InsertBatch(const Key* keys, size_t count) {
  bits_->InsertBatch(keys, count);
}

void BloomFilter::UnionWith(const BloomFilter& other) {
  bits_->UnionWith(*other.bits_);
}

void BloomFilter::IntersectWith(const BloomFilter& other) {
  bits_->IntersectWith(*other.bits_);
}

void BloomFilter::Fold() { bits_->Fold(); }

double BloomFilter::EstimateCount() const {
  return library::KeysWithUsed(shape(), bits_->bits().CountSet());
}

BloomShape BloomFilter::shape() const { return bits_->shape(); }

bool BloomFilter::MayContain(Key key) const { return bits_->MayContain(key); }

void BloomFilter::MayContainBatch(const Key* keys, size_t count,
                                  bool* answers) const {
  bits_->MayContainBatch(keys, count, answers);
}

FilterDescription BloomFilter::Describe() const {
  return library::DescribeUsedBloom(shape(), 1, bits_->bits().CountSet());
}

std::string BloomFilter::Save() const {
  library::FileWriter out(FilterType::kBloom);
  bits_->Write(out);
  return out.Finish();
}

BloomFilter BloomFilter::Load(std::string_view bytes) {
  library::FileReader in(bytes, FilterType::kBloom);
  BloomFilter filter(library::BloomBits::Read(in));
  in.Finish();
  return filter;
}

FilterDescription library::PlanBloom(const PlanRequest& request) {
  const BloomShape shape =
      OptimalBloomShape(request.capacity, request.fp_rate, request.load);
  return DescribeBloom(shape, 1, BloomFpRate(shape, request.capacity));
}

}  // namespace trommel
