#include "trommel/invertible_bloom_table.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <optional>
#include <utility>

#include "core/base/bytes.h"
#include "core/library/parts/checks.h"
#include "core/library/parts/envelope.h"
#include "core/library/parts/invertible_cell.h"
#include "core/library/parts/key_hashes.h"
#include "core/library/plan.h"

namespace trommel {
namespace {

using CellShape = InvertibleBloomTable::Shape;

// Returns the shape with its cells rounded up to whole parts.
CellShape CheckedCellShape(CellShape shape, const library::CellCodec& codec) {
  library::InRange("hashes", shape.hashes, 2, 8);
  library::InRange("cells", shape.cells, 1, library::kMaxSlots / codec.words());
  return {DivideRoundingUp(shape.cells, shape.hashes) * shape.hashes,
          shape.hashes};
}

FilterDescription DescribeCells(CellShape shape,
                                const library::CellCodec& codec,
                                double fp_rate) {
  return {shape.cells * codec.words() * 64,
          fp_rate,
          {{"cells", shape.cells},
           {"hashes", shape.hashes},
           {"key_bytes", codec.limits().key_bytes},
           {"value_bytes", codec.limits().value_bytes}}};
}

}  // namespace

// The cells form `hashes` equal parts, and a key has one cell in each.
struct InvertibleBloomTable::State {
  State(Limits limits, Shape wanted)
      : codec(limits), shape(CheckedCellShape(wanted, codec)) {}

  uint64_t CellOf(Key key, uint32_t part) const {
    const uint64_t part_cells = shape.cells / shape.hashes;
    return part * part_cells + library::Position(key, part, part_cells);
  }
  const uint64_t* Cell(uint64_t index) const {
    return &words[index * codec.words()];
  }

  void Apply(Key key, library::Sign sign, const std::vector<uint64_t>& entry) {
    for (uint32_t part = 0; part < shape.hashes; ++part) {
      library::Accumulate(&words[CellOf(key, part) * entry.size()], sign,
                          entry.data(), entry.size());
    }
  }

  void Combine(library::Sign sign, const State& other) {
    library::RequireSame("cells", shape.cells, other.shape.cells);
    library::RequireSame("hashes", shape.hashes, other.shape.hashes);
    library::RequireSame("key_bytes", codec.limits().key_bytes,
                         other.codec.limits().key_bytes);
    library::RequireSame("value_bytes", codec.limits().value_bytes,
                         other.codec.limits().value_bytes);
    library::Accumulate(words.data(), sign, other.words.data(), words.size());
  }

  Lookup Find(Key key) const {
    for (uint32_t part = 0; part < shape.hashes; ++part) {
      const uint64_t* cell = Cell(CellOf(key, part));
      if (codec.IsEmpty(cell)) return {true, {}};
      if (std::optional<Entry> entry = codec.Decode(cell)) {
        return {true, Key(entry->key).hash() == key.hash() ? *std::move(entry)
                                                           : Entry{}};
      }
    }
    return {};
  }

  library::CellCodec codec;
  Shape shape;
  std::vector<uint64_t> words;
};

InvertibleBloomTable::Shape InvertibleBloomTable::ShapeFor(uint64_t capacity,
                                                           double failure_rate,
                                                           double load) {
  // Cells per entry below which a large table cannot be listed, from 3 hashes
  // up. Measured by: library_test --gtest_filter='Fitted.Invertible*'
  constexpr double kThresholds[] = {1.222, 1.295, 1.425, 1.570, 1.721, 1.869};
  const double entries = library::KeysAtFullLoad(capacity, load);
  // A listing fails in two ways, and each gets half of the chance: the table is
  // over the threshold by bad luck, or two entries share all their cells.
  const double chance = library::CheckedRate(failure_rate, "failure_rate") / 2;
  const double margin = std::sqrt(-2 * std::log(chance) * entries);
  double best_cells = INFINITY;
  uint32_t best_hashes = 0;
  for (uint32_t hashes = 3; hashes < 3 + std::size(kThresholds); ++hashes) {
    const double cells = std::max(
        kThresholds[hashes - 3] * entries + margin,
        hashes * std::pow(entries * entries / 2 / chance, 1.0 / hashes));
    if (cells < best_cells) {
      best_cells = cells;
      best_hashes = hashes;
    }
  }
  return {library::WholeSlots(best_cells), best_hashes};
}

InvertibleBloomTable::InvertibleBloomTable(Limits limits, uint64_t capacity,
                                           double failure_rate, double load)
    : InvertibleBloomTable(limits, ShapeFor(capacity, failure_rate, load)) {}

InvertibleBloomTable::InvertibleBloomTable(Limits limits, Shape shape)
    : InvertibleBloomTable(State(limits, shape)) {
  state_->words.resize(state_->shape.cells * state_->codec.words());
}

InvertibleBloomTable::InvertibleBloomTable(State&& state)
    : state_(std::move(state)) {}

void InvertibleBloomTable::Insert(std::string_view key,
                                  std::string_view value) {
  state_->Apply(key, library::Sign::kAdd, state_->codec.Encode(key, value));
}

void InvertibleBloomTable::Erase(std::string_view key, std::string_view value) {
  state_->Apply(key, library::Sign::kSubtract,
                state_->codec.Encode(key, value));
}

void InvertibleBloomTable::Subtract(const InvertibleBloomTable& other) {
  state_->Combine(library::Sign::kSubtract, *other.state_);
}

void InvertibleBloomTable::UnionWith(const InvertibleBloomTable& other) {
  state_->Combine(library::Sign::kAdd, *other.state_);
}

InvertibleBloomTable::Lookup InvertibleBloomTable::Get(
    std::string_view key) const {
  return state_->Find(key);
}

InvertibleBloomTable::Listing InvertibleBloomTable::List() const {
  State rest = *state_;
  Listing listing;
  std::vector<uint64_t> pending(rest.shape.cells);
  std::iota(pending.begin(), pending.end(), 0);
  // Each entry leaves a cell empty for good. In a forged table it need not, so
  // the number of cells also bounds the loop.
  while (!pending.empty() && listing.entries.size() < rest.shape.cells) {
    const uint64_t* cell = rest.Cell(pending.back());
    pending.pop_back();
    std::optional<Entry> entry = rest.codec.Decode(cell);
    if (!entry) continue;
    const Key key(entry->key);
    rest.Apply(key, library::Sign::kSubtract,
               std::vector<uint64_t>(cell, cell + rest.codec.words()));
    for (uint32_t part = 0; part < rest.shape.hashes; ++part)
      pending.push_back(rest.CellOf(key, part));
    listing.entries.push_back(*std::move(entry));
  }
  listing.complete = std::all_of(rest.words.begin(), rest.words.end(),
                                 [](uint64_t word) { return word == 0; });
  std::sort(listing.entries.begin(), listing.entries.end(),
            [](const Entry& a, const Entry& b) { return a.key < b.key; });
  return listing;
}

bool InvertibleBloomTable::MayContain(Key key) const {
  const Lookup lookup = state_->Find(key);
  return !lookup.known || lookup.entry.copies != 0;
}

FilterDescription InvertibleBloomTable::Describe() const {
  const uint64_t part_cells = state_->shape.cells / state_->shape.hashes;
  double fp_rate = 1;
  for (uint32_t part = 0; part < state_->shape.hashes; ++part) {
    double crowded = 0;
    for (uint64_t i = 0; i < part_cells; ++i) {
      const uint64_t* cell = state_->Cell(part * part_cells + i);
      if (!state_->codec.IsEmpty(cell) && !state_->codec.Decode(cell))
        ++crowded;
    }
    fp_rate *= crowded / part_cells;
  }
  return DescribeCells(state_->shape, state_->codec, fp_rate);
}

std::string InvertibleBloomTable::Save() const {
  library::FileWriter out(type());
  out.Number(state_->codec.limits().key_bytes);
  out.Number(state_->codec.limits().value_bytes);
  out.Number(state_->shape.cells);
  out.Number(state_->shape.hashes);
  out.Bytes({reinterpret_cast<const char*>(state_->words.data()),
             state_->words.size() * sizeof(uint64_t)});
  return out.Finish();
}

InvertibleBloomTable InvertibleBloomTable::Load(std::string_view bytes) {
  library::FileReader in(bytes, FilterType::kInvertibleTable);
  Limits limits;
  limits.key_bytes = in.Number("key_bytes", 0, library::CellCodec::kMaxBytes);
  limits.value_bytes =
      in.Number("value_bytes", 0, library::CellCodec::kMaxBytes);
  Shape shape;
  shape.cells = in.Number("cells", 1, library::kMaxSlots);
  shape.hashes = in.Number("hashes", 2, 8);
  State state(limits, shape);
  const std::string_view cells =
      in.Bytes(state.shape.cells * state.codec.words() * sizeof(uint64_t));
  in.Finish();
  state.words.resize(cells.size() / sizeof(uint64_t));
  cells.copy(reinterpret_cast<char*>(state.words.data()), cells.size());
  library::Require(*std::max_element(state.words.begin(), state.words.end()) <
                       library::CellCodec::kPrime,
                   "the filter file is damaged: a cell's sum is out of range");
  return InvertibleBloomTable(std::move(state));
}

FilterDescription library::PlanInvertibleTable(const PlanRequest& request) {
  const CellCodec codec({request.key_bytes, request.value_bytes});
  const CellShape shape =
      CheckedCellShape(InvertibleBloomTable::ShapeFor(
                           request.capacity, request.fp_rate, request.load),
                       codec);
  // A lookup cannot tell if each of its cells has two entries or more.
  const double per_cell =
      static_cast<double>(request.capacity) * shape.hashes / shape.cells;
  return DescribeCells(
      shape, codec,
      std::pow(1 - std::exp(-per_cell) * (1 + per_cell), shape.hashes));
}

}  // namespace trommel
