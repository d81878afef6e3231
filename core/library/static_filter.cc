#include "trommel/static_filter.h"

#include <utility>

#include "core/block/block.h"
#include "core/library/parts/checks.h"
#include "core/library/parts/envelope.h"
#include "core/library/parts/key_hashes.h"
#include "core/library/plan.h"

namespace trommel {
namespace {

// Null for "auto".
const block::Kind* KindNamed(std::string_view name) {
  const block::Kind* kind = block::FindKind(name);
  if (kind != nullptr || name == "auto") return kind;
  std::string message = "unknown kind '" + std::string(name) + "': use ";
  for (const block::Kind* known : block::Kinds())
    message.append(known->name).append(", ");
  throw Error(message + "or auto");
}

// How far a built filter's rate may lie above the rate that was asked for.
constexpr double kRateTolerance = 1.05;
// With more keys, a block keeps so close to its model that it is not checked.
constexpr size_t kMostKeysChecked = 1 << 16;

struct BlockChoice {
  const block::Kind* kind = nullptr;
  size_t bytes = 0;
};

Error UnreachableRate(const block::Kind* wanted, size_t keys, double fp_rate) {
  return Error{"a static " +
               (wanted == nullptr ? "" : std::string(wanted->name) + " ") +
               "filter cannot reach a rate of " + library::Shown(fp_rate) +
               " with " + std::to_string(keys) + " keys"};
}

BlockChoice SmallestBlock(const block::Kind* wanted, size_t keys,
                          double fp_rate) {
  library::CheckedRate(fp_rate);
  BlockChoice best;
  for (const block::Kind* kind : block::Kinds()) {
    if (wanted != nullptr && kind != wanted) continue;
    const size_t bytes = block::BytesForFpRate(*kind, keys, fp_rate);
    if (block::FpRate(*kind, keys, bytes) <= fp_rate &&
        (best.kind == nullptr || bytes < best.bytes)) {
      best = {kind, bytes};
    }
  }
  if (best.kind == nullptr) throw UnreachableRate(wanted, keys, fp_rate);
  return best;
}

}  // namespace

struct StaticFilter::State {
  struct OpenBlock {
    explicit OpenBlock(block::Block built)
        : block(std::move(built)), opened(block::Open(block.bytes())) {}

    block::Block block;
    block::Opened opened;
  };

  State(uint64_t key_count, block::Block built)
      : keys(key_count), open(std::make_shared<OpenBlock>(std::move(built))) {}
  const block::Reader& reader() const { return *open->opened.reader; }

  // As they were added, repeats and all.
  uint64_t keys;
  // Copies of a filter share it.
  std::shared_ptr<const OpenBlock> open;
};

struct StaticFilter::Builder::State {
  static StaticFilter Build(block::HashList from, BlockChoice choice) {
    const size_t keys = from.size();
    return StaticFilter(StaticFilter::State(
        keys, block::Build(*choice.kind, std::move(from), choice.bytes)));
  }

  const block::Kind* kind = nullptr;
  block::HashList hashes;
};

StaticFilter::Builder::Builder(std::string_view kind)
    : state_(std::make_unique<State>()) {
  state_->kind = KindNamed(kind);
}

StaticFilter::Builder::Builder(Builder&& other) noexcept = default;
StaticFilter::Builder& StaticFilter::Builder::operator=(
    Builder&& other) noexcept = default;
StaticFilter::Builder::~Builder() = default;

void StaticFilter::Builder::Add(Key key) { state_->hashes.Add(key.hash()); }

void StaticFilter::Builder::AddBatch(const Key* keys, size_t count) {
  for (size_t i = 0; i < count; ++i) Add(keys[i]);
}

StaticFilter StaticFilter::Builder::BuildForFpRate(double fp_rate) {
  block::HashList& hashes = state_->hashes;
  BlockChoice choice = SmallestBlock(state_->kind, hashes.size(), fp_rate);
  if (hashes.size() > kMostKeysChecked) {
    return State::Build(std::exchange(hashes, {}), choice);
  }
  // The model gives the average over all sets of keys, which a small set can
  // miss by far. Such a block is built again, a little larger.
  for (const size_t most_bytes = 4 * choice.bytes + 256;
       choice.bytes <= most_bytes; choice.bytes += choice.bytes / 64 + 1) {
    StaticFilter filter = State::Build(hashes.Copy(), choice);
    if (filter.FpRate() <= kRateTolerance * fp_rate) {
      hashes = {};
      return filter;
    }
  }
  throw UnreachableRate(state_->kind, hashes.size(), fp_rate);
}

StaticFilter StaticFilter::Builder::BuildWithBitsPerKey(double bits_per_key) {
  const bool in_range = bits_per_key > 0 && bits_per_key <= 64;
  if (!in_range)
    throw Error("bits_per_key must be above 0 and at most 64, not " +
                library::Shown(bits_per_key));
  const size_t keys = state_->hashes.size();
  const size_t bytes = block::BytesFor(keys, bits_per_key);
  library::Require(bytes < block::kMaxBlockBytes,
                   "a static filter must be under 4 GiB");
  return State::Build(
      std::exchange(state_->hashes, {}),
      {state_->kind != nullptr ? state_->kind : &block::BestKind(keys, bytes),
       bytes});
}

StaticFilter::StaticFilter(State&& state) : state_(std::move(state)) {}

std::string_view StaticFilter::kind() const {
  const block::Kind* kind = state_->open->opened.kind;
  return kind != nullptr ? kind->name : "empty";
}

bool StaticFilter::MayContain(Key key) const {
  return state_->reader().MayContain(key.hash());
}

void StaticFilter::MayContainBatch(const Key* keys, size_t count,
                                   bool* answers) const {
  library::ProbeBlock(state_->reader(), keys, count, answers);
}

FilterDescription StaticFilter::Describe() const {
  block::Description description = state_->reader().Describe();
  description.parameters.emplace_back("keys", state_->keys);
  return {8 * state_->open->block.size, description.expected_fp_rate,
          std::move(description.parameters)};
}

std::string StaticFilter::Save() const {
  library::FileWriter out(type());
  out.Number(state_->keys);
  out.Bytes(state_->open->block.bytes());
  return out.Finish();
}

StaticFilter StaticFilter::Load(std::string_view bytes) {
  library::FileReader in(bytes, FilterType::kStatic);
  const uint64_t keys = in.Number("keys", 0, library::kMaxSlots);
  const std::string_view stored = in.Bytes();
  in.Finish();
  block::Payload copy(stored.size(), 0);
  stored.copy(copy.data.get(), copy.size);
  State state(keys, {std::move(copy.data), copy.size});
  // Of the blocks with no kind, only the empty one ever answers "no".
  const block::Opened& opened = state.open->opened;
  if (opened.kind == nullptr && opened.reader->MayContain(0)) {
    throw Error("cannot read the filter file's block: " +
                std::string(opened.doubt));
  }
  return StaticFilter(std::move(state));
}

FilterDescription library::PlanStatic(const PlanRequest& request) {
  const BlockChoice choice =
      SmallestBlock(KindNamed(request.kind), request.capacity, request.fp_rate);
  return {8 * choice.bytes,
          block::FpRate(*choice.kind, request.capacity, choice.bytes),
          {}};
}

}  // namespace trommel
