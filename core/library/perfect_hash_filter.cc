#include "trommel/perfect_hash_filter.h"

#include <cmath>
#include <utility>

#include "core/library/parts/checks.h"
#include "core/library/parts/envelope.h"
#include "core/library/parts/key_hashes.h"
#include "core/library/parts/packed_array.h"
#include "core/library/parts/perfect_hash.h"
#include "core/library/plan.h"

namespace trommel {
namespace {

FilterDescription DescribePerfectHash(uint64_t keys, uint64_t hash_bits,
                                      uint32_t fingerprint_bits) {
  return {hash_bits + keys * fingerprint_bits,
          keys == 0 ? 0 : 1 / std::exp2(fingerprint_bits),
          {{"keys", keys}, {"fingerprint_bits", fingerprint_bits}}};
}

}  // namespace

struct PerfectHashFilter::State {
  static State Build(std::vector<Key> keys, uint32_t fingerprint_bits) {
    library::InRange("fingerprint_bits", fingerprint_bits, 1, 64);
    library::SortAndDropRepeats(keys);
    State state{library::PerfectHash(keys), {keys.size(), fingerprint_bits}};
    for (const Key key : keys) {
      state.fingerprints.Set(state.hash.Index(key).value_or(0),
                             library::Fingerprint(key, fingerprint_bits));
    }
    return state;
  }

  library::PerfectHash hash;
  library::PackedArray fingerprints;
};

PerfectHashFilter::PerfectHashFilter(std::vector<Key> keys, double fp_rate)
    : PerfectHashFilter(
          std::move(keys),
          Shape{library::BitsForRate(library::CheckedRate(fp_rate))}) {}

PerfectHashFilter::PerfectHashFilter(std::vector<Key> keys, Shape shape)
    : PerfectHashFilter(State::Build(std::move(keys), shape.fingerprint_bits)) {
}

PerfectHashFilter::PerfectHashFilter(State&& state)
    : state_(std::move(state)) {}

std::optional<uint64_t> PerfectHashFilter::Index(Key key) const {
  const library::PackedArray& fingerprints = state_->fingerprints;
  const std::optional<uint64_t> index = state_->hash.Index(key);
  if (index && fingerprints.Get(*index) ==
                   library::Fingerprint(key, fingerprints.width()))
    return index;
  return std::nullopt;
}

uint64_t PerfectHashFilter::size() const { return state_->hash.size(); }

bool PerfectHashFilter::MayContain(Key key) const {
  return Index(key).has_value();
}

FilterDescription PerfectHashFilter::Describe() const {
  return DescribePerfectHash(size(), state_->hash.bits(),
                             state_->fingerprints.width());
}

std::string PerfectHashFilter::Save() const {
  library::FileWriter out(type());
  state_->hash.Write(out);
  state_->fingerprints.Write(out);
  return out.Finish();
}

PerfectHashFilter PerfectHashFilter::Load(std::string_view bytes) {
  library::FileReader in(bytes, FilterType::kPerfectHash);
  library::PerfectHash hash(in);
  library::PackedArray fingerprints =
      library::PackedArray::Read(in, hash.size());
  in.Finish();
  return PerfectHashFilter(State{std::move(hash), std::move(fingerprints)});
}

FilterDescription library::PlanPerfectHash(const PlanRequest& request) {
  return DescribePerfectHash(
      request.capacity, WholeSlots(request.capacity * PerfectHash::kBitsPerKey),
      BitsForRate(CheckedRate(request.fp_rate)));
}

}  // namespace trommel
