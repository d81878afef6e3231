#include "trommel/cuckoo_filter.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/block/cuckoo/kernels.h"
#include "core/library/parts/checks.h"
#include "core/library/parts/cuckoo_table.h"
#include "core/library/parts/envelope.h"
#include "core/library/parts/key_hashes.h"
#include "core/library/plan.h"
#include "trommel/sizing.h"

namespace trommel {
namespace {

namespace cuckoo = block::cuckoo;

cuckoo::Shape TableShape(CuckooFilter::Shape shape) {
  library::InRange("buckets", shape.buckets, 1, cuckoo::kMaxBuckets);
  library::InRange("fingerprint_bits", shape.fingerprint_bits,
                   cuckoo::kMinFingerprintBits, cuckoo::kMaxFingerprintBits);
  return {shape.buckets, static_cast<int>(shape.fingerprint_bits),
          shape.semi_sorted};
}

FilterDescription DescribeCuckoo(cuckoo::Shape shape, uint64_t keys,
                                 double fp_rate) {
  const double load = static_cast<double>(keys) / shape.slot_count();
  return {shape.bucket_count * shape.bucket_bits(),
          fp_rate,
          {{"buckets", shape.bucket_count},
           {"fingerprint_bits", shape.fingerprint_bits},
           {"semi_sorted", shape.semi_sorted},
           {"keys", keys},
           {"load", load}}};
}

}  // namespace

struct CuckooFilter::State {
  library::CuckooTable table;
};

CuckooFilter::Shape CuckooFilter::ShapeFor(uint64_t capacity, double fp_rate,
                                           double load) {
  // Narrower fingerprints, and small tables, are refused keys at lower loads.
  // Measured by: library_test --gtest_filter='Fitted.Cuckoo*'
  constexpr uint32_t kFewestSafeBits = 8;
  constexpr double kSafeLoad = 0.95;
  const double keys = library::KeysAtFullLoad(capacity, 1);
  const double slots = std::max(library::KeysAtFullLoad(capacity, load),
                                keys / kSafeLoad + 2 * std::sqrt(keys) + 16);
  Shape shape{library::WholeSlots(slots / cuckoo::kSlotsPerBucket),
              kFewestSafeBits};
  library::CheckedRate(fp_rate);
  while (CuckooFpRate(shape.fingerprint_bits, keys / slots) > fp_rate) {
    library::Require(
        ++shape.fingerprint_bits <= cuckoo::kMaxFingerprintBits,
        "that fp_rate needs cuckoo fingerprints of over 32 bits: raise it");
  }
  return shape;
}

CuckooFilter::CuckooFilter(uint64_t capacity, double fp_rate, double load)
    : CuckooFilter(ShapeFor(capacity, fp_rate, load)) {}

CuckooFilter::CuckooFilter(Shape shape)
    : CuckooFilter(State{library::CuckooTable(TableShape(shape))}) {}

CuckooFilter::CuckooFilter(State&& state) : state_(std::move(state)) {}

bool CuckooFilter::TryInsert(Key key) {
  return state_->table.Insert(key.hash());
}

void CuckooFilter::Insert(Key key) {
  if (TryInsert(key)) return;
  const uint64_t copies = Count(key);
  if (copies >= cuckoo::kSlotsPerBucket) {
    throw Error(
        "the cuckoo filter has no room for another copy of a key that it "
        "holds " +
        std::to_string(copies) + " times: drop repeats first");
  }
  throw Error("the cuckoo filter is full at " + std::to_string(size()) +
              " keys: create it with a larger capacity");
}

void CuckooFilter::InsertBatch(const Key* keys, size_t count) {
  constexpr size_t kLead = 8;
  const cuckoo::Buckets buckets(state_->table.shape());
  const char* data = state_->table.bytes().data();
  for (size_t i = 0; i < count; ++i) {
    if (i + kLead < count) {
      const cuckoo::Entry entry = buckets.EntryOf(keys[i + kLead].hash());
      buckets.Prefetch(data, entry.bucket);
      buckets.Prefetch(data, buckets.Other(entry).bucket);
    }
    Insert(keys[i]);
  }
}

bool CuckooFilter::Erase(Key key) { return state_->table.Erase(key.hash()); }

uint64_t CuckooFilter::Count(Key key) const {
  return state_->table.Count(key.hash());
}

uint64_t CuckooFilter::size() const { return state_->table.size(); }

double CuckooFilter::load() const {
  return static_cast<double>(size()) / state_->table.shape().slot_count();
}

CuckooFilter::Shape CuckooFilter::shape() const {
  const cuckoo::Shape& shape = state_->table.shape();
  return {shape.bucket_count, static_cast<uint32_t>(shape.fingerprint_bits),
          shape.semi_sorted};
}

bool CuckooFilter::MayContain(Key key) const {
  return state_->table.Contains(key.hash());
}

void CuckooFilter::MayContainBatch(const Key* keys, size_t count,
                                   bool* answers) const {
  const library::CuckooTable& table = state_->table;
  const auto reader = cuckoo::ActiveKernels().open(
      table.bytes().data(), cuckoo::Buckets(table.shape()));
  library::ProbeBlock(*reader, keys, count, answers);
}

FilterDescription CuckooFilter::Describe() const {
  return DescribeCuckoo(state_->table.shape(), size(), state_->table.FpRate());
}

std::string CuckooFilter::Save() const {
  library::FileWriter out(type());
  out.Number(shape().buckets);
  out.Number(shape().fingerprint_bits);
  out.Number(shape().semi_sorted ? 1 : 0);
  out.Bytes(state_->table.bytes());
  return out.Finish();
}

CuckooFilter CuckooFilter::Load(std::string_view bytes) {
  library::FileReader in(bytes, FilterType::kCuckoo);
  cuckoo::Shape shape{};
  shape.bucket_count = in.Number("buckets", 1, cuckoo::kMaxBuckets);
  shape.fingerprint_bits =
      in.Number("fingerprint_bits", cuckoo::kMinFingerprintBits,
                cuckoo::kMaxFingerprintBits);
  shape.semi_sorted = in.Number("semi_sorted", 0, 1) == 1;
  std::optional<library::CuckooTable> table =
      library::CuckooTable::FromBytes(shape, in.Bytes());
  in.Finish();
  if (!table)
    throw Error("the filter file is damaged: its buckets do not fit its shape");
  return CuckooFilter(State{*std::move(table)});
}

FilterDescription library::PlanCuckoo(const PlanRequest& request) {
  cuckoo::Shape shape = TableShape(
      CuckooFilter::ShapeFor(request.capacity, request.fp_rate, request.load));
  shape.semi_sorted = request.semi_sorted;
  const double load =
      static_cast<double>(request.capacity) / shape.slot_count();
  return DescribeCuckoo(shape, request.capacity,
                        CuckooFpRate(shape.fingerprint_bits, load));
}

}  // namespace trommel
