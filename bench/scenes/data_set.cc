#include "bench/scenes/data_set.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/hash.h"
#include "tools/common/error.h"

namespace trommel::bench {
namespace {

constexpr uint64_t kColumnsPerRow = 4;
constexpr uint64_t kTenants = 20;
constexpr size_t kHexDigits = 16;

// Of fixed width, so text and numbers sort alike.
void AppendHex(uint64_t number, std::string& out) {
  for (int shift = 60; shift >= 0; shift -= 4) {
    out.push_back("0123456789abcdef"[(number >> shift) & 15]);
  }
}

}  // namespace

Random::Random(uint64_t seed, Use use)
    : stream_(Rehash(Mix(seed), static_cast<uint64_t>(use))) {}

uint64_t Random::Next() { return Rehash(stream_, drawn_++); }

uint64_t Random::Below(uint64_t bound) { return Reduce(Next(), bound); }

double Random::Fraction() { return std::ldexp(Next() >> 11, -53); }

bool Random::Chance(double probability) { return Fraction() < probability; }

void Random::Shuffle(uint32_t* keys, size_t count) {
  for (size_t i = count; i > 1; --i) std::swap(keys[i - 1], keys[Below(i)]);
}

DataSet::DataSet(const Scene& scene) : value_bytes_(scene.value_bytes) {
  if (scene.keys_file) {
    Read(*scene.keys_file, scene.key_format);
  } else {
    Generate(scene);
  }
}

// Rows that exist have even numbers, and missing rows odd ones.
void DataSet::Generate(const Scene& scene) {
  const bool has_columns = scene.workload == Workload::kColumns;
  const uint64_t columns = has_columns ? kColumnsPerRow : 1;
  Random random(scene.seed, Random::Use::kKeys);
  std::vector<uint64_t> rows((scene.keys + columns - 1) / columns);
  for (uint64_t& row : rows) {
    do {
      row = random.Next();
    } while (row % 2 != 0);
  }
  std::sort(rows.begin(), rows.end());

  std::string text;
  for (uint64_t i = 0; i < scene.keys; ++i) {
    text.clear();
    if (!scene.tenant_prefix.empty()) {
      text = fmt::format("{}{:02}/", scene.tenant_prefix,
                         Reduce(rows[i], kTenants));
    }
    AppendHex(rows[i / columns], text);
    if (has_columns) {
      text += {kRowDelimiter, 'c', static_cast<char>('0' + i % columns)};
    }
    Append(text);
  }
  if (!has_columns) rows_ = std::move(rows);
}

void DataSet::Read(const std::string& path, tools::KeyFormat format) {
  tools::KeyReader reader(path, format);
  for (std::string_view next; reader.Next(next);) {
    if (size() == kMaxKeys) throw reader.ErrorAtLine("too many keys");
    Append(next);
  }

  std::vector<std::string_view> sorted(size());
  for (size_t i = 0; i < size(); ++i) sorted[i] = key(i);
  std::sort(sorted.begin(), sorted.end());
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
  if (sorted.size() < 2) {
    throw tools::Error(fmt::format(
        "{}: missing keys must lie between two distinct keys, and it has {}",
        reader.name(), sorted.size()));
  }

  std::string ordered;
  starts_.resize(1);
  for (const std::string_view next : sorted) {
    ordered += next;
    starts_.push_back(ordered.size());
  }
  bytes_ = std::move(ordered);
}

void DataSet::Append(std::string_view key) {
  bytes_ += key;
  starts_.push_back(bytes_.size());
}

// Half of it compresses away, as in db_bench.
void DataSet::MakeValue(size_t index, std::string& value) const {
  value.assign(value_bytes_, '.');
  uint64_t noise = 0;
  for (size_t i = 0; i < (value_bytes_ + 1) / 2; ++i, noise >>= 8) {
    if (i % 8 == 0) noise = Rehash(Mix(index), i);
    value[i] = static_cast<char>(noise);
  }
}

size_t DataSet::LowerBound(std::string_view text, size_t from) const {
  size_t step = 1;
  while (from + step <= size() && key(from + step - 1) < text) {
    from += step;
    step *= 2;
  }
  while ((step /= 2) > 0) {
    if (from + step <= size() && key(from + step - 1) < text) from += step;
  }
  return from;
}

bool DataSet::MakeKeyAfter(size_t index, Random& random,
                           std::string& missing) const {
  missing = key(index);
  if (rows_.empty()) {
    missing += '\0';
    AppendHex(random.Next(), missing);
    return missing < key(index + 1);
  }
  missing.resize(missing.size() - kHexDigits);
  const uint64_t gap = rows_[index + 1] - rows_[index];
  AppendHex((rows_[index] + random.Below(gap)) | 1, missing);
  return true;
}

}  // namespace trommel::bench
