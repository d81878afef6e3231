#include "bench/scenes/traffic.h"

#include <algorithm>

#include "tools/common/error.h"

namespace trommel::bench {

Traffic::Traffic(const Experiment& experiment)
    : experiment_(experiment),
      scene_(*experiment.settings.scene),
      live_(experiment.data.size()) {
  // The late keys of a cold scene crowd into one tenth of the range.
  std::vector<bool> crowds(live_.size());
  const auto& flushes = experiment.plan.flushes();
  const size_t late = FirstLateFlush(flushes.size());
  if (scene_.cold && late > 0) {
    crowds.flip();
    for (size_t flush = 0; flush < late; ++flush) {
      for (const Write write : flushes[flush]) crowds[write.key] = false;
    }
  }
  for (uint32_t key = 0; key < crowds.size(); ++key) {
    if (!crowds[key]) anchors_.push_back(key);
  }
}

void Traffic::Advance(size_t flush, size_t first_kept) {
  const auto& flushes = experiment_.plan.flushes();
  for (const Write write : flushes[flush]) live_[write.key] = !write.is_delete;

  const KeyRange all = {AnchorAt(first_kept),
                        scene_.window ? AnchorAt(flushes[flush].back().key) + 1
                                      : anchors_.size()};
  parts_ = {{1, all}};
  if (!scene_.skew) return;
  const size_t size = all.end - all.begin;
  const bool shifted = scene_.shift && flush >= FirstLateFlush(flushes.size());
  const size_t hot = all.begin + size * (shifted ? 7 : 3) / 10;
  // With its part of the even lookups, the hot tenth gets 80%.
  parts_ = {{2.0 / 9, all},
            {7.0 / 9, {hot, hot + std::max<size_t>(1, size / 10)}}};
}

std::optional<size_t> Traffic::Draw(Random& random,
                                    std::string& missing) const {
  const Part& part = random.Chance(parts_[0].share) ? parts_[0] : parts_.back();
  // Enough to find a key even after the first flush, if the part has any.
  const size_t attempts = 20 * experiment_.plan.flushes().size();
  const auto pick = [&](KeyRange range) {
    return range.begin + random.Below(range.end - range.begin);
  };
  if (random.Chance(scene_.found_share())) {
    const KeyRange keys = KeysOf(part);
    for (size_t attempt = 0; attempt < attempts; ++attempt) {
      const size_t key = pick(keys);
      if (live_[key]) return key;
    }
  }
  for (size_t attempt = 0; attempt < attempts; ++attempt) {
    const size_t anchor = anchors_[pick(part.anchors)];
    if (experiment_.data.MakeKeyAfter(anchor, random, missing)) {
      return std::nullopt;
    }
  }
  throw tools::Error(
      "the keys leave no room for missing keys between them; give more keys");
}

double Traffic::MissingShare(KeyRange keys) const {
  if (keys.begin >= keys.end) return 0;
  double share = 0;
  for (const Part& part : parts_) {
    const size_t begin = std::max(part.anchors.begin, AnchorAt(keys.begin));
    const size_t end = std::min(part.anchors.end, AnchorAt(keys.end - 1));
    if (begin >= end) continue;
    share +=
        part.share * (end - begin) / (part.anchors.end - part.anchors.begin);
  }
  return share * (1 - scene_.found_share());
}

std::vector<float> Traffic::FoundShares() const {
  std::vector<float> shares(live_.size());
  for (const Part& part : parts_) {
    const KeyRange keys = KeysOf(part);
    size_t live = 0;
    for (size_t key = keys.begin; key < keys.end; ++key) live += live_[key];
    if (live == 0) continue;
    const auto each =
        static_cast<float>(scene_.found_share() * part.share / live);
    for (size_t key = keys.begin; key < keys.end; ++key) {
      if (live_[key]) shares[key] += each;
    }
  }
  return shares;
}

size_t Traffic::AnchorAt(size_t key) const {
  return std::lower_bound(anchors_.begin(), anchors_.end(), key) -
         anchors_.begin();
}

KeyRange Traffic::KeysOf(const Part& part) const {
  return {anchors_[part.anchors.begin], anchors_[part.anchors.end - 1] + 1U};
}

}  // namespace trommel::bench
