#include "core/block/block.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstring>
#include <utility>

namespace trommel::block {
namespace {

constexpr char kMagic = 'T';
constexpr uint8_t kHasNote = 0x80;

// The two ids that have no payload.
constexpr uint8_t kAlwaysMaybeId = 0;
constexpr uint8_t kEmptyId = 0x7F;

// Each leads with one byte, since RocksDB reads five or fewer as "no keys".
constexpr char kAlwaysMaybeBlock[] = {0, 0, kMagic, kAlwaysMaybeId, 1, 0};
constexpr char kEmptyBlock[] = {0, 0, kMagic, kEmptyId, 1, 0};

class ConstantReader final : public Reader {
 public:
  explicit ConstantReader(bool answer) : answer_(answer) {}

  bool MayContain(uint64_t /*hash*/) const override { return answer_; }
  void MayContainGroup(const uint64_t* /*hashes*/, size_t count,
                       bool* answers) const override {
    std::fill_n(answers, count, answer_);
  }
  Description Describe() const override { return {{}, answer_ ? 1.0 : 0.0}; }

 private:
  bool answer_;
};

Opened InDoubt(std::string_view why) {
  return {std::make_unique<ConstantReader>(true), nullptr, why, {}};
}

struct Choice {
  const Kind* kind;
  size_t payload_bytes;
};

// What is really built when `kind` is asked for in `bytes` bytes.
Choice ChoiceFor(const Kind& kind, size_t entries, size_t bytes,
                 size_t suffix_bytes) {
  bytes = std::min(bytes, kMaxBlockBytes);
  const Kind* built = bytes < BytesFor(entries, kind.min_bits_per_key)
                          ? Kinds().front()
                          : &kind;
  return {built, bytes - std::min(bytes, suffix_bytes)};
}

}  // namespace

size_t BytesFor(size_t entries, double bits_per_key) {
  const double bytes = static_cast<double>(entries) * bits_per_key / 8;
  return static_cast<size_t>(
      std::min(std::round(bytes), static_cast<double>(kMaxBlockBytes)));
}

Block Build(const Kind& kind, HashList hashes, size_t bytes,
            std::string_view note) {
  assert(note.size() <= UINT8_MAX);
  if (hashes.empty()) {
    Payload empty(sizeof(kEmptyBlock), 0);
    std::memcpy(empty.data.get(), kEmptyBlock, empty.size);
    return {std::move(empty.data), empty.size};
  }
  const size_t suffix_bytes =
      kTrailerBytes + (note.empty() ? 0 : note.size() + 1);
  const Choice choice = ChoiceFor(kind, hashes.size(), bytes, suffix_bytes);
  Payload payload =
      choice.kind->build(std::move(hashes), choice.payload_bytes, suffix_bytes);

  char* out = payload.data.get() + payload.size;
  if (!note.empty()) {
    out = std::copy(note.begin(), note.end(), out);
    *out++ = static_cast<char>(note.size());
  }
  *out++ = 0;
  *out++ = kMagic;
  *out++ = static_cast<char>(choice.kind->id | (note.empty() ? 0 : kHasNote));
  *out++ = static_cast<char>(choice.kind->version);
  *out = static_cast<char>(payload.parameter);
  return {std::move(payload.data), payload.size + suffix_bytes};
}

std::string_view AlwaysMaybe() {
  return {kAlwaysMaybeBlock, sizeof(kAlwaysMaybeBlock)};
}

double FpRate(const Kind& kind, size_t entries, size_t bytes) {
  if (entries == 0) return 0;
  const Choice choice = ChoiceFor(kind, entries, bytes, kTrailerBytes);
  return choice.kind->fp_rate(entries, choice.payload_bytes);
}

size_t BytesForFpRate(const Kind& kind, size_t entries, double fp_rate) {
  constexpr size_t kRoomForHeaders = 256;
  size_t low = BytesFor(entries, kind.min_bits_per_key);
  size_t high =
      std::min(BytesFor(entries, kind.max_bits_per_key) + kRoomForHeaders,
               kMaxBlockBytes);
  while (low < high) {
    const size_t middle = low + (high - low) / 2;
    if (FpRate(kind, entries, middle) <= fp_rate) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return high;
}

const Kind& BestKind(size_t entries, size_t bytes) {
  const Kind* best = Kinds().front();
  double best_rate = 1;
  for (const Kind* kind : Kinds()) {
    const double rate = FpRate(*kind, entries, bytes);
    if (rate < best_rate) {
      best = kind;
      best_rate = rate;
    }
  }
  return *best;
}

bool IsTrommelBlock(std::string_view block) {
  return block.size() > kTrailerBytes &&
         block[block.size() - kTrailerBytes] == 0 &&
         block[block.size() - kTrailerBytes + 1] == kMagic;
}

Opened Open(std::string_view block, const std::vector<const Kind*>& kinds) {
  if (!IsTrommelBlock(block)) return InDoubt("not a Trommel block");
  if (block == std::string_view(kEmptyBlock, sizeof(kEmptyBlock))) {
    return {std::make_unique<ConstantReader>(false), nullptr, "no keys", {}};
  }
  const auto id = static_cast<uint8_t>(block[block.size() - 3]);
  const auto version = static_cast<uint8_t>(block[block.size() - 2]);
  const auto parameter = static_cast<uint8_t>(block.back());
  if (id == kAlwaysMaybeId) return InDoubt("written to always say maybe");
  const Kind* kind = FindKindById(id & ~kHasNote, kinds);
  if (kind == nullptr) return InDoubt("a kind that this release does not know");
  const OpenFunction open = kind->OpenFunctionFor(version);
  if (open == nullptr) {
    return InDoubt("a format version that this release does not know");
  }

  std::string_view payload = block.substr(0, block.size() - kTrailerBytes);
  std::string_view note;
  if ((id & kHasNote) != 0) {
    const size_t note_bytes = static_cast<uint8_t>(payload.back());
    if (note_bytes >= payload.size()) return InDoubt("an impossible header");
    note = payload.substr(payload.size() - 1 - note_bytes, note_bytes);
    payload.remove_suffix(note_bytes + 1);
  }
  std::unique_ptr<Reader> reader = open(payload, parameter);
  if (reader == nullptr) return InDoubt("an impossible header");
  return {std::move(reader), kind, {}, note};
}

}  // namespace trommel::block
