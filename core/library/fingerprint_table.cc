#include "trommel/fingerprint_table.h"

#include <cmath>
#include <utility>

#include "core/library/parts/checks.h"
#include "core/library/parts/count_table.h"
#include "core/library/parts/envelope.h"
#include "core/library/parts/key_hashes.h"
#include "core/library/plan.h"
#include "trommel/sizing.h"

namespace trommel {

struct FingerprintTable::State {
  uint64_t FingerprintOf(Key key) const {
    return library::Fingerprint(key, table.fingerprint_bits());
  }
  uint64_t most_copies() const { return library::LowBits(multiset ? 64 : 1); }

  bool multiset;
  library::CountTable table;
};

FingerprintTable::Shape FingerprintTable::ShapeFor(uint64_t capacity,
                                                   double fp_rate,
                                                   double load) {
  const double keys = library::KeysAtFullLoad(capacity, load);
  // 1 - (1 - 2^-b)^n <= p, solved for 2^-b.
  const double match =
      -std::expm1(std::log1p(-library::CheckedRate(fp_rate)) / keys);
  return {library::WholeSlots(keys / library::CountTable::kMaxLoad + 1),
          library::BitsForRate(match)};
}

FingerprintTable::FingerprintTable(Mode mode, uint64_t capacity, double fp_rate,
                                   double load)
    : FingerprintTable(mode, ShapeFor(capacity, fp_rate, load)) {}

FingerprintTable::FingerprintTable(Mode mode, Shape shape)
    : FingerprintTable(State{mode == Mode::kMultiset,
                             {shape.slots, shape.fingerprint_bits}}) {}

FingerprintTable::FingerprintTable(State&& state) : state_(std::move(state)) {}

void FingerprintTable::Insert(Key key) {
  state_->table.Add(state_->FingerprintOf(key), 1, state_->most_copies());
}

bool FingerprintTable::Erase(Key key) {
  library::Require(
      state_->multiset,
      "cannot erase from a fingerprint table that is a set: use a multiset");
  return state_->table.RemoveOne(state_->FingerprintOf(key));
}

uint64_t FingerprintTable::Count(Key key) const {
  return state_->table.Count(state_->FingerprintOf(key));
}

void FingerprintTable::UnionWith(const FingerprintTable& other) {
  library::Require(state_->multiset == other.state_->multiset,
                   "cannot combine a set of fingerprints with a multiset");
  library::RequireSame("fingerprint_bits", state_->table.fingerprint_bits(),
                       other.state_->table.fingerprint_bits());
  state_->table.AddAll(other.state_->table, state_->most_copies());
}

bool FingerprintTable::MayContain(Key key) const { return Count(key) > 0; }

FilterDescription FingerprintTable::Describe() const {
  const library::CountTable& table = state_->table;
  return {table.bits(),
          table.size() / std::exp2(table.fingerprint_bits()),
          {{"slots", table.slots()},
           {"fingerprint_bits", table.fingerprint_bits()},
           {"fingerprints", table.size()},
           {"multiset", state_->multiset}}};
}

std::string FingerprintTable::Save() const {
  library::FileWriter out(type());
  out.Number(state_->multiset ? 1 : 0);
  state_->table.Write(out);
  return out.Finish();
}

FingerprintTable FingerprintTable::Load(std::string_view bytes) {
  library::FileReader in(bytes, FilterType::kFingerprintTable);
  const bool multiset = in.Number("mode", 0, 1) == 1;
  State state{multiset, library::CountTable::Read(in, multiset ? 64 : 1)};
  in.Finish();
  return FingerprintTable(std::move(state));
}

FilterDescription library::PlanFingerprintTable(const PlanRequest& request) {
  const auto shape = FingerprintTable::ShapeFor(request.capacity,
                                                request.fp_rate, request.load);
  return {
      shape.slots * (shape.fingerprint_bits + 1),
      FingerprintFpRate(shape.fingerprint_bits, request.capacity),
      {{"slots", shape.slots}, {"fingerprint_bits", shape.fingerprint_bits}}};
}

}  // namespace trommel
