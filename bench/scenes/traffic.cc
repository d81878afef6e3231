#include "bench/scenes/traffic.h"

#include <algorithm>
#include <cmath>

#include "tools/common/error.h"

namespace trommel::bench {
namespace {

// Draws are repeated until one fits, but not for ever.
constexpr int kMaxDraws = 10'000;

}  // namespace

Traffic::Traffic(const Stage& stage, const std::vector<Store>& stores)
    : stage_(stage),
      stores_(stores),
      states_(stage.data.size()),
      written_(stores.size()) {
  // The late keys of a cold scene crowd into one tenth of the range.
  std::vector<bool> crowds(states_.size());
  const size_t late = stage.scene.FirstLateFlush();
  for (size_t i = late; stage.scene.cold && i < stage.plan.size(); ++i) {
    for (const Write write : stage.plan[i].writes) crowds[write.key] = true;
  }
  for (size_t i = 0; stage.scene.cold && i < late; ++i) {
    for (const Write write : stage.plan[i].writes) crowds[write.key] = false;
  }
  for (uint32_t key = 0; key + 1 < crowds.size(); ++key) {
    if (key == 0 || late == 0 || !crowds[key]) anchors_.push_back(key);
  }
}

void Traffic::Advance(size_t flush) {
  const Scene& scene = stage_.scene;
  const Flush& done = stage_.plan[flush];
  for (const Write write : done.writes) {
    State& state = states_[write.key];
    if (state == State::kUnwritten) written_[done.store].push_back(write.key);
    state = write.is_delete ? State::kDeleted : State::kLive;
  }
  // A flush is in key order, and age must not depend on the key.
  if (scene.zipf) {
    std::vector<uint32_t>& keys = written_[done.store];
    Random random(scene.seed + flush, Random::Use::kLoad);
    const size_t first =
        keys.size() - std::min(keys.size(), done.writes.size());
    random.Shuffle(keys.data() + first, keys.size() - first);
  }

  all_ = {AnchorAt(done.first_kept), scene.window
                                         ? AnchorAt(done.writes.back().key + 1)
                                         : anchors_.size()};
  const bool late = flush >= scene.FirstLateFlush();
  const size_t size = all_.end - all_.begin;
  const size_t hot = all_.begin + size * (scene.shift && late ? 7 : 3) / 10;
  parts_.clear();
  for (size_t i = 0; i < stores_.size(); ++i) {
    const Store& store = stores_[i];
    const double share =
        late ? store.late_lookup_share.value_or(store.lookup_share)
             : store.lookup_share;
    // With its part of the even lookups, the hot tenth gets 80%.
    const double hot_share = store.skew ? share * 7 / 9 : 0;
    if (share > 0) parts_.push_back({i, share - hot_share, all_});
    if (hot_share > 0) {
      parts_.push_back(
          {i, hot_share, {hot, hot + std::max<size_t>(1, size / 10)}});
    }
  }
}

Traffic::Lookup Traffic::Draw(Random& random, bool may_find,
                              std::string& missing) const {
  const Part* part = parts_.data();
  for (double left = random.Fraction();
       part != &parts_.back() && left >= part->share; ++part) {
    left -= part->share;
  }
  if (may_find && random.Chance(stores_[part->store].found_share)) {
    if (const auto key = DrawLiveKey(*part, random)) return {part->store, key};
  }
  const KeyRange range = part->anchors;
  for (int draw = 0; draw < kMaxDraws; ++draw) {
    const size_t at = range.begin + random.Below(range.end - range.begin);
    if (stage_.data.MakeKeyAfter(anchors_[at], random, missing)) {
      return {part->store};
    }
  }
  throw tools::Error(
      "the keys leave no room for missing keys between them; give more keys");
}

std::optional<size_t> Traffic::DrawLiveKey(const Part& part,
                                           Random& random) const {
  const std::vector<uint32_t>& keys = written_[part.store];
  const KeyRange range = KeysOf(part);
  for (int draw = 0; draw < kMaxDraws && !keys.empty(); ++draw) {
    const size_t rank = stage_.scene.zipf
                            ? static_cast<size_t>(std::pow(keys.size() + 1.0,
                                                           random.Fraction())) -
                                  1
                            : random.Below(keys.size());
    const size_t key = keys[std::min(rank, keys.size() - 1)];
    if (range.Holds(key) && IsLive(key)) return key;
  }
  return std::nullopt;
}

double Traffic::MissingShare(size_t store, KeyRange keys) const {
  if (keys.begin >= keys.end) return 0;
  double share = 0;
  for (const Part& part : parts_) {
    const size_t begin = std::max(part.anchors.begin, AnchorAt(keys.begin));
    const size_t end = std::min(part.anchors.end, AnchorAt(keys.end - 1));
    if (part.store != store || begin >= end) continue;
    share +=
        part.share * (end - begin) / (part.anchors.end - part.anchors.begin);
  }
  return share * (1 - stores_[store].found_share);
}

std::vector<float> Traffic::FoundShares(size_t store) const {
  if (stores_[store].found_share == 0) return {};
  const std::vector<uint32_t>& keys = written_[store];
  std::vector<float> shares(states_.size());
  for (const Part& part : parts_) {
    if (part.store != store) continue;
    const KeyRange range = KeysOf(part);
    // In proportion to the chance that DrawLiveKey returns the key.
    const auto weight = [&](size_t rank) {
      if (!range.Holds(keys[rank]) || !IsLive(keys[rank])) return 0.0;
      return stage_.scene.zipf ? std::log1p(1.0 / (rank + 1)) : 1.0;
    };
    double total = 0;
    for (size_t rank = 0; rank < keys.size(); ++rank) total += weight(rank);
    if (total == 0) continue;
    const double scale = stores_[store].found_share * part.share / total;
    for (size_t rank = 0; rank < keys.size(); ++rank) {
      shares[keys[rank]] += static_cast<float>(scale * weight(rank));
    }
  }
  return shares;
}

size_t Traffic::AnchorAt(size_t key) const {
  return std::lower_bound(anchors_.begin(), anchors_.end(), key) -
         anchors_.begin();
}

KeyRange Traffic::KeysOf(const Part& part) const {
  const auto [begin, end] = stage_.scene.zipf ? all_ : part.anchors;
  return {anchors_[begin],
          end == anchors_.size() ? states_.size() : anchors_[end]};
}

}  // namespace trommel::bench
