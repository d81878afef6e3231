#include "trommel/known_false_positives.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "core/base/bytes.h"
#include "core/library/parts/checks.h"
#include "core/library/parts/envelope.h"
#include "core/library/parts/key_hashes.h"
#include "core/library/plan.h"
#include "trommel/static_filter.h"

namespace trommel {
namespace {

StaticFilter SmallestStaticFilter(std::vector<Key> members, double fp_rate) {
  library::SortAndDropRepeats(members);
  StaticFilter::Builder builder;
  builder.AddBatch(members.data(), members.size());
  return builder.BuildForFpRate(fp_rate);
}

std::shared_ptr<const Filter> LoadInnerFilter(std::string_view file) {
  // Also keeps a file from nesting until the stack overflows.
  library::Require(
      library::StoredType(file) != FilterType::kKnownFalsePositives,
      "a filter with known false positives cannot hold another");
  return LoadFilter(file);
}

// Every member comes here, and std::binary_search mispredicts at each step.
bool IsListed(const std::vector<Key>& sorted, Key key) {
  if (sorted.empty()) return false;
  size_t first = 0;
  for (size_t left = sorted.size(); left > 1; left -= left / 2) {
    first += sorted[first + left / 2].hash() <= key.hash() ? left / 2 : 0;
  }
  return sorted[first].hash() == key.hash();
}

}  // namespace

struct KnownFalsePositives::State {
  std::shared_ptr<const Filter> filter;
  // Sorted. Whole hashes, so that no member is ever taken for one.
  std::vector<Key> false_positives = {};
};

KnownFalsePositives::KnownFalsePositives(const std::vector<Key>& members,
                                         const std::vector<Key>& queries,
                                         double fp_rate)
    : KnownFalsePositives(SmallestStaticFilter(members, fp_rate), members,
                          queries) {}

KnownFalsePositives::KnownFalsePositives(const Filter& filter,
                                         const std::vector<Key>& members,
                                         const std::vector<Key>& queries)
    : KnownFalsePositives(State{LoadInnerFilter(filter.Save())}) {
  for (const Key key : members) {
    library::Require(filter.MayContain(key),
                     "the filter does not hold all of the members");
  }
  std::vector<Key> accepted;
  for (const Key key : queries) {
    if (filter.MayContain(key)) accepted.push_back(key);
  }
  state_->false_positives =
      library::DistinctOthers(std::move(accepted), members);
}

KnownFalsePositives::KnownFalsePositives(State&& state)
    : state_(std::move(state)) {}

bool KnownFalsePositives::MayContain(Key key) const {
  return state_->filter->MayContain(key) &&
         !IsListed(state_->false_positives, key);
}

FilterDescription KnownFalsePositives::Describe() const {
  FilterDescription description = state_->filter->Describe();
  description.bits += 64 * state_->false_positives.size();
  description.parameters.emplace_back("known_false_positives",
                                      state_->false_positives.size());
  return description;
}

std::string KnownFalsePositives::Save() const {
  const std::vector<Key>& listed = state_->false_positives;
  static_assert(sizeof(Key) == sizeof(uint64_t));
  library::FileWriter out(type());
  out.Bytes(state_->filter->Save());
  out.Number(listed.size());
  out.Bytes({reinterpret_cast<const char*>(listed.data()),
             listed.size() * sizeof(Key)});
  return out.Finish();
}

KnownFalsePositives KnownFalsePositives::Load(std::string_view bytes) {
  library::FileReader in(bytes, FilterType::kKnownFalsePositives);
  State state{LoadInnerFilter(in.Bytes())};
  const std::string_view hashes = in.Bytes(
      in.Number("false positives", 0, library::kMaxSlots) * sizeof(Key));
  in.Finish();
  std::vector<Key>& listed = state.false_positives;
  for (size_t i = 0; i < hashes.size(); i += sizeof(Key)) {
    listed.push_back(Key::FromHash(trommel::Load<uint64_t>(&hashes[i])));
  }
  library::Require(
      std::is_sorted(listed.begin(), listed.end(), library::ByHash()),
      "the filter file is damaged: its list is out of order");
  return KnownFalsePositives(std::move(state));
}

FilterDescription library::PlanKnownFalsePositives(const PlanRequest& request) {
  FilterDescription description =
      PlanStatic({request.capacity, request.fp_rate});
  const double listed = std::round(description.fp_rate * request.other_keys);
  description.bits += 64 * static_cast<uint64_t>(listed);
  description.parameters.emplace_back("known_false_positives", listed);
  return description;
}

}  // namespace trommel
