// Keys, builds and probes for the tests of blocks.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/block/kind.h"
#include "core/block/reader.h"

namespace trommel::test {

using Hashes = std::vector<uint64_t>;

Hashes RandomHashes(size_t count, uint64_t seed);

// Of the keys `prefix` + a big-endian number, counting up from `first`.
Hashes CountingKeyHashes(std::string_view prefix, uint64_t first, size_t count);

// first, first + step, ...
Hashes Progression(uint64_t first, uint64_t step, size_t count);

// The whole list, over and over.
Hashes Repeated(const Hashes& hashes, size_t times);

std::string BuildBlock(const block::Kind& kind, const Hashes& hashes,
                       double bits_per_key, std::string_view note = {});

// A '1' or a '0' for each hash.
std::string Answers(const block::Reader& reader, const Hashes& hashes);
std::string BatchAnswers(const block::Reader& reader, const Hashes& hashes);

size_t CountPasses(std::string_view block, const Hashes& hashes);

// Among this many pseudo-random hashes, unrelated to any of those above.
size_t CountFalsePositives(std::string_view block, size_t probes);

// How far a count of false positives may lie from its expected value: 4.5
// standard deviations (99.999%), and 4% for how one filter differs from the
// next of its size.
double Tolerance(double expected_passes);

}  // namespace trommel::test
