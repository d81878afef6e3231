#include "tests/core/block/support.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <random>
#include <utility>

#include "core/base/bytes.h"
#include "core/base/hash.h"
#include "core/block/block.h"

namespace trommel::test {

Hashes RandomHashes(size_t count, uint64_t seed) {
  Hashes hashes(count);
  std::generate(hashes.begin(), hashes.end(), std::mt19937_64(seed));
  return hashes;
}

Hashes CountingKeyHashes(std::string_view prefix, uint64_t first,
                         size_t count) {
  std::string key = std::string(prefix) + std::string(sizeof(first), '\0');
  Hashes hashes(count);
  for (uint64_t& hash : hashes) {
    Store(&key[prefix.size()], __builtin_bswap64(first++));
    hash = HashKey(key);
  }
  return hashes;
}

Hashes Progression(uint64_t first, uint64_t step, size_t count) {
  Hashes hashes(count);
  for (size_t i = 0; i < count; ++i) hashes[i] = first + i * step;
  return hashes;
}

Hashes Repeated(const Hashes& hashes, size_t times) {
  Hashes all(hashes.size() * times);
  for (size_t i = 0; i < all.size(); ++i) all[i] = hashes[i % hashes.size()];
  return all;
}

std::string BuildBlock(const block::Kind& kind, const Hashes& hashes,
                       double bits_per_key, std::string_view note) {
  block::HashList list;
  for (const uint64_t hash : hashes) list.Add(hash);
  const size_t bytes = block::BytesFor(hashes.size(), bits_per_key);
  return std::string(block::Build(kind, std::move(list), bytes, note).bytes());
}

std::string Answers(const block::Reader& reader, const Hashes& hashes) {
  std::string answers(hashes.size(), '0');
  std::transform(
      hashes.begin(), hashes.end(), answers.begin(),
      [&](uint64_t hash) { return reader.MayContain(hash) ? '1' : '0'; });
  return answers;
}

std::string BatchAnswers(const block::Reader& reader, const Hashes& hashes) {
  const auto passed = std::make_unique<bool[]>(hashes.size());
  reader.MayContainBatch(hashes.data(), hashes.size(), passed.get());
  std::string answers(hashes.size(), '0');
  std::transform(passed.get(), passed.get() + hashes.size(), answers.begin(),
                 [](bool pass) { return pass ? '1' : '0'; });
  return answers;
}

size_t CountPasses(std::string_view block, const Hashes& hashes) {
  const std::string answers = Answers(*block::Open(block).reader, hashes);
  return std::count(answers.begin(), answers.end(), '1');
}

size_t CountFalsePositives(std::string_view block, size_t probes) {
  const block::Opened opened = block::Open(block);
  const uint64_t seed = HashKey(block);
  size_t passes = 0;
  for (size_t i = 0; i < probes; ++i) {
    passes += opened.reader->MayContain(Rehash(seed, i)) ? 1 : 0;
  }
  return passes;
}

double Tolerance(double expected_passes) {
  return 4.5 * std::sqrt(expected_passes) + 0.04 * expected_passes;
}

}  // namespace trommel::test
