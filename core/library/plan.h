// The size that each structure would have, without building it.
#pragma once

#include <cstdint>
#include <string_view>

#include "trommel/filter.h"

namespace trommel::library {

struct PlanRequest {
  uint64_t capacity = 0;
  // For the invertible table, the chance of an incomplete listing.
  double fp_rate = 0;
  double load = 1;

  // Each of the rest matters only to the structures named.
  std::string_view kind = "auto";  // static
  bool semi_sorted = false;        // cuckoo
  uint32_t depth = 3;              // attenuated
  uint64_t other_keys = 0;         // cascade, known false positives
  uint32_t key_bytes = 32;         // invertible
  uint32_t value_bytes = 0;        // invertible
  uint32_t value_bits = 0;         // value map
};

// The modelled state with `capacity` distinct keys in. For the compressed Bloom
// filter, `bits` is the size when saved. Throws what the constructor would.
FilterDescription Plan(FilterType type, const PlanRequest& request);

// Each is defined beside its structure.
FilterDescription PlanStatic(const PlanRequest& request);
FilterDescription PlanBloom(const PlanRequest& request);
FilterDescription PlanCuckoo(const PlanRequest& request);
FilterDescription PlanCountingBloom(const PlanRequest& request);
FilterDescription PlanSpectralBloom(const PlanRequest& request);
FilterDescription PlanScalableBloom(const PlanRequest& request);
FilterDescription PlanCompressedBloom(const PlanRequest& request);
FilterDescription PlanAttenuatedBloom(const PlanRequest& request);
FilterDescription PlanBloomCascade(const PlanRequest& request);
FilterDescription PlanKnownFalsePositives(const PlanRequest& request);
FilterDescription PlanInvertibleTable(const PlanRequest& request);
FilterDescription PlanValueMap(const PlanRequest& request);
FilterDescription PlanFingerprintTable(const PlanRequest& request);
FilterDescription PlanPerfectHash(const PlanRequest& request);

}  // namespace trommel::library
