// The table of structures.

#include "core/library/parts/envelope.h"
#include "core/library/plan.h"
#include "trommel/attenuated_bloom_filter.h"
#include "trommel/bloom_cascade.h"
#include "trommel/bloom_filter.h"
#include "trommel/compressed_bloom_filter.h"
#include "trommel/counting_bloom_filter.h"
#include "trommel/cuckoo_filter.h"
#include "trommel/fingerprint_table.h"
#include "trommel/invertible_bloom_table.h"
#include "trommel/known_false_positives.h"
#include "trommel/perfect_hash_filter.h"
#include "trommel/scalable_bloom_filter.h"
#include "trommel/spectral_bloom_filter.h"
#include "trommel/static_filter.h"
#include "trommel/value_map.h"

namespace trommel {
namespace {

struct TypeRow {
  FilterType type;
  std::string_view name;
  std::unique_ptr<Filter> (*load)(std::string_view bytes);
  FilterDescription (*plan)(const library::PlanRequest& request);
};

template <typename T>
std::unique_ptr<Filter> LoadAs(std::string_view bytes) {
  return std::make_unique<T>(T::Load(bytes));
}

constexpr TypeRow kTypeRows[] = {
    {FilterType::kStatic, "static", LoadAs<StaticFilter>, library::PlanStatic},
    {FilterType::kBloom, "classic-bloom", LoadAs<BloomFilter>,
     library::PlanBloom},
    {FilterType::kCuckoo, "mutable-cuckoo", LoadAs<CuckooFilter>,
     library::PlanCuckoo},
    {FilterType::kCountingBloom, "counting-bloom", LoadAs<CountingBloomFilter>,
     library::PlanCountingBloom},
    {FilterType::kSpectralBloom, "spectral-bloom", LoadAs<SpectralBloomFilter>,
     library::PlanSpectralBloom},
    {FilterType::kScalableBloom, "scalable-bloom", LoadAs<ScalableBloomFilter>,
     library::PlanScalableBloom},
    {FilterType::kCompressedBloom, "compressed-bloom",
     LoadAs<CompressedBloomFilter>, library::PlanCompressedBloom},
    {FilterType::kAttenuatedBloom, "attenuated-bloom",
     LoadAs<AttenuatedBloomFilter>, library::PlanAttenuatedBloom},
    {FilterType::kBloomCascade, "bloom-cascade", LoadAs<BloomCascade>,
     library::PlanBloomCascade},
    {FilterType::kKnownFalsePositives, "known-false-positives",
     LoadAs<KnownFalsePositives>, library::PlanKnownFalsePositives},
    {FilterType::kInvertibleTable, "invertible-table",
     LoadAs<InvertibleBloomTable>, library::PlanInvertibleTable},
    {FilterType::kValueMap, "value-map", LoadAs<ValueMap>,
     library::PlanValueMap},
    {FilterType::kFingerprintTable, "fingerprint-table",
     LoadAs<FingerprintTable>, library::PlanFingerprintTable},
    {FilterType::kPerfectHash, "perfect-hash", LoadAs<PerfectHashFilter>,
     library::PlanPerfectHash},
};

const TypeRow& RowOf(FilterType type) {
  for (const TypeRow& row : kTypeRows) {
    if (row.type == type) return row;
  }
  throw Error("filter type " + std::to_string(static_cast<int>(type)) +
              " is unknown to this release");
}

}  // namespace

std::string_view FilterTypeName(FilterType type) { return RowOf(type).name; }

std::unique_ptr<Filter> LoadFilter(std::string_view bytes) {
  return RowOf(library::StoredType(bytes)).load(bytes);
}

FilterDescription library::Plan(FilterType type, const PlanRequest& request) {
  return RowOf(type).plan(request);
}

}  // namespace trommel
