// A lookalike starts as a stored key does, up to where that key differs from
// the next. Each later byte is drawn from those that the nearby keys have in
// that place, so constant parts stay constant and digits stay digits.
#include "tools/sst/analyse/lookalike_keys.h"

#include <algorithm>
#include <bitset>
#include <string>
#include <unordered_set>
#include <vector>

#include "core/base/hash.h"
#include "tools/sst/read/prefix_extractor.h"

namespace trommel::tools::sst {
namespace {

using ByteSet = std::bitset<256>;

// The bytes that could stand where `seen` do. Even ids, for example, do not
// show the odd values.
std::string AlphabetOf(const ByteSet& seen, bool must_vary) {
  const auto any_from = [&](int first, int last) {
    while (first <= last && !seen[first]) ++first;
    return first <= last;
  };
  ByteSet bytes = seen;
  const auto add = [&](int first, int last) {
    for (; first <= last; ++first) bytes.set(first);
  };
  if (seen.count() > 1 || must_vary) {
    if (any_from(0, ' ' - 1) || any_from('~' + 1, 255)) {
      int first = 0;
      int last = 255;
      while (!must_vary && !seen[first]) ++first;
      while (!must_vary && !seen[last]) --last;
      add(first, std::min(last + 1, 255));
    } else if (any_from('0', '9')) {
      add('0', '9');
    } else if (must_vary) {
      add('!', '~');
    }
  }
  std::string alphabet;
  for (int byte = 0; byte < 256; ++byte) {
    if (bytes[byte]) alphabet += static_cast<char>(byte);
  }
  return alphabet;
}

// `stored` is sorted, and is every key of the file from its first to its last.
// With `vary_end`, the last byte changes even if it is the same in all of them.
std::unordered_set<std::string> Lookalikes(
    const std::vector<std::string>& stored, bool vary_end, uint64_t most,
    uint64_t& random) {
  constexpr int kRounds = 8;
  std::vector<ByteSet> seen;
  for (const std::string& key : stored) {
    seen.resize(std::max(seen.size(), key.size()));
    for (size_t at = 0; at < key.size(); ++at) {
      seen[at].set(static_cast<uint8_t>(key[at]));
    }
  }
  std::vector<std::string> alphabets;
  alphabets.reserve(seen.size());
  for (const ByteSet& bytes : seen) {
    alphabets.push_back(AlphabetOf(bytes, vary_end && &bytes == &seen.back()));
  }

  std::unordered_set<std::string> absent;
  for (int round = 0; round < kRounds; ++round) {
    for (size_t i = 0; i + 1 < stored.size() && absent.size() < most; ++i) {
      std::string key = stored[i];
      const std::string& next = stored[i + 1];
      for (size_t at =
               std::mismatch(key.begin(), key.end(), next.begin(), next.end())
                   .first -
               key.begin();
           at < key.size(); ++at) {
        key[at] = alphabets[at][Mix(++random) % alphabets[at].size()];
      }
      if (stored.front() < key && key < stored.back() &&
          !std::binary_search(stored.begin(), stored.end(), key)) {
        absent.insert(std::move(key));
      }
    }
  }
  return absent;
}

// What the filter holds for some consecutive data blocks, sorted by bytes.
std::vector<std::string> StoredIn(TableFile& table, const PrefixOf& prefix_of,
                                  size_t first_block, size_t end_block) {
  std::vector<std::string> stored;
  table.entries().ForEachIn(
      first_block, end_block, [&](std::string_view entry) {
        std::optional<std::string_view> key = table.facts().order.KeyOf(entry);
        if (prefix_of) key = prefix_of(*key);
        if (key && (stored.empty() || stored.back() != *key)) {
          stored.emplace_back(*key);
        }
      });
  std::sort(stored.begin(), stored.end());
  return stored;
}

void ProbeSamples(TableFile& table, const PrefixOf& prefix_of, uint64_t probes,
                  uint64_t random, MeasuredRate& measured) {
  constexpr size_t kBlocksPerSample = 8;
  const size_t blocks = table.entries().block_count();
  const size_t samples =
      std::min((blocks + kBlocksPerSample - 1) / kBlocksPerSample,
               std::clamp<size_t>(probes / 1000, 4, 32));
  for (size_t sample = 0; sample < samples; ++sample) {
    const size_t first = sample * blocks / samples;
    const std::vector<std::string> stored = StoredIn(
        table, prefix_of, first,
        std::min(first + kBlocksPerSample, (sample + 1) * blocks / samples));
    auto absent = Lookalikes(stored, false, probes / samples, random);
    if (absent.empty()) {
      absent = Lookalikes(stored, true, probes / samples, random);
    }
    for (const std::string& key : absent) {
      ++measured.probes;
      measured.false_positives +=
          table.filters()[table.FilterFor({key})].MayContain(key) ? 1 : 0;
    }
  }
}

}  // namespace

std::optional<MeasuredRate> MeasureWithLookalikes(TableFile& table,
                                                  uint64_t probes,
                                                  uint64_t seed) {
  constexpr uint64_t kFewestProbes = 300;
  const TableFacts& facts = table.facts();
  const PrefixOf prefix_of =
      facts.whole_keys ? nullptr : FindPrefixExtractor(facts.prefix_extractor);
  // Without the order, a key between two stored ones may be stored elsewhere.
  if (!facts.order.known() || (!facts.whole_keys && !prefix_of)) {
    return std::nullopt;
  }
  MeasuredRate measured;
  try {
    ProbeSamples(table, prefix_of, probes, seed, measured);
  } catch (const std::runtime_error&) {
    // Judging the data blocks is for `verify`.
    return std::nullopt;
  }
  if (measured.probes < kFewestProbes) return std::nullopt;
  measured.used_lookalikes = true;
  measured.rate =
      static_cast<double>(measured.false_positives) / measured.probes;
  measured.interval =
      BinomialInterval(measured.false_positives, measured.probes);
  return measured;
}

}  // namespace trommel::tools::sst
