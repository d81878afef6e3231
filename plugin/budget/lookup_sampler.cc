#include "plugin/budget/lookup_sampler.h"

#include <algorithm>
#include <iterator>

#include "core/base/hash.h"

namespace trommel::plugin {
namespace {

static_assert(sizeof(SampledLookup) == 64);

// From 64 KB to 4 MB.
constexpr size_t kFewestSlots = 1024;
constexpr size_t kMostSlots = 65536;
constexpr size_t kSlotsPerFile = 32;

// Even at a billion probes per second, this leaves one answer in 20 minutes.
constexpr int kMostRarity = 40;

// A lookup meets about five filters, so this many answers between two flushes
// renew a tenth of the slots.
size_t AnswersPerFlush(size_t slots) { return slots / 2; }

}  // namespace

LookupSampler::LookupSampler() : slots_(kFewestSlots) {}

void LookupSampler::Record(uint64_t hash, std::string_view key, Place place,
                           bool may_match) noexcept {
  const std::unique_lock<std::mutex> lock(mutex_, std::try_to_lock);
  if (!lock.owns_lock()) return;
  SampledLookup& slot = slots_[Reduce(Mix(hash), slots_.size())];
  slot.used = true;
  slot.place = place;
  slot.found = may_match;
  slot.key_size = static_cast<uint8_t>(key.copy(slot.key_bytes, kMostKeyBytes));

  // Halving the rate again and again makes the cost of any number of lookups
  // between two flushes grow only with its logarithm.
  ++answers_;
  if (++answers_at_this_rate_ >= AnswersPerFlush(slots_.size())) {
    rarity_ = std::min(rarity_ + 1, kMostRarity);
    PublishMask();
  }
}

void LookupSampler::OnFlush(size_t live_files) {
  const std::lock_guard<std::mutex> lock(mutex_);
  // Old lookups stay where they are, until new ones overwrite them.
  if (slots_.size() < std::min(kSlotsPerFile * live_files, kMostSlots)) {
    slots_.resize(2 * slots_.size());
  }
  for (size_t expected = std::max<size_t>(answers_, 1);
       rarity_ > 0 && 2 * expected < AnswersPerFlush(slots_.size());
       expected *= 2) {
    --rarity_;
  }
  ++flushes_;
  answers_ = 0;
  PublishMask();
}

std::vector<SampledLookup> LookupSampler::Lookups() const {
  const std::lock_guard<std::mutex> lock(mutex_);
  std::vector<SampledLookup> lookups;
  std::copy_if(slots_.begin(), slots_.end(), std::back_inserter(lookups),
               [](const SampledLookup& slot) { return slot.used; });
  return lookups;
}

void LookupSampler::PublishMask() {
  answers_at_this_rate_ = 0;
  const uint64_t bits = (uint64_t{1} << rarity_) - 1;
  // Coprime with 64, and far enough to choose unrelated keys.
  constexpr uint32_t kTurnPerFlush = 23;
  const uint32_t turn = flushes_ * kTurnPerFlush % 64;
  mask_.store(bits << turn | bits >> (64 - turn) % 64,
              std::memory_order_relaxed);
}

}  // namespace trommel::plugin
