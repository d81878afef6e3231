#include "core/block/block.h"

#include <array>
#include <memory>
#include <vector>

#include "core/base/bytes.h"
#include "core/base/hash.h"
#include "core/base/simd.h"
#include "tests/fuzz/targets.h"
#include "tests/support/policy_filter.h"
#include "trommel/rocksdb.h"

namespace trommel::fuzz {
namespace {

// Not a multiple of any kernel's width.
constexpr size_t kProbes = 37;

void ReadAsBlock(std::string_view bytes) {
  std::array<uint64_t, kProbes> hashes = {0, ~uint64_t{0}};
  for (size_t i = 2; i < kProbes; ++i) hashes[i] = Rehash(bytes.size(), i);

  std::array<bool, kProbes> portable{};
  for (const Simd simd : SupportedSimd()) {
    const ScopedSimd scoped(simd);
    const block::Opened opened = block::Open(bytes);
    std::array<bool, kProbes> batch{};
    opened.reader->MayContainBatch(hashes.data(), kProbes, batch.data());
    for (size_t i = 0; i < kProbes; ++i) {
      Require(opened.reader->MayContain(hashes[i]) == batch[i],
              "a batch answers as single probes do");
    }
    if (simd == Simd::kPortable) {
      portable = batch;
      const double rate = opened.reader->Describe().expected_fp_rate;
      Require(rate >= 0 && rate <= 1, "the expected rate is a probability");
    }
    Require(batch == portable, "every instruction set answers alike");
  }
}

// The budget reads an open block's note, and sizes the next filters by it.
void BuildBesideAsNoted(std::string_view bytes) {
  const auto policy = NewFilterPolicy(10);
  const std::unique_ptr<rocksdb::FilterBitsReader> reader(
      policy->GetFilterBitsReader({bytes.data(), bytes.size()}));
  for (const int level : {0, 6}) {
    const auto built = test::BuildPolicyBlock(*policy, level, {"key"});
    Require(!built || block::Open(*built).reader->MayContain(HashKey("key")),
            "no key is lost, whatever a note claims");
  }
}

// The fuzzer chooses the hashes, so it can repeat them and crowd them.
void BuildFromAsHashes(std::string_view bytes) {
  if (bytes.size() < 2) return;
  const block::Kind& kind =
      *block::Kinds()[static_cast<uint8_t>(bytes[0]) % block::Kinds().size()];
  const double bits_per_key = static_cast<uint8_t>(bytes[1]) / 6.0;
  std::vector<uint64_t> hashes((bytes.size() - 2) / 8);
  block::HashList list;
  for (size_t i = 0; i < hashes.size(); ++i) {
    hashes[i] = Load<uint64_t>(bytes.data() + 2 + 8 * i);
    list.Add(hashes[i]);
  }
  const block::Block built = block::Build(
      kind, std::move(list), block::BytesFor(hashes.size(), bits_per_key));
  const block::Opened opened = block::Open(built.bytes());
  Require(hashes.empty() || opened.kind != nullptr, "a new block opens");
  for (const uint64_t hash : hashes) {
    Require(opened.reader->MayContain(hash), "no key is lost");
  }
}

}  // namespace

// Reading is far quicker than building, so what looks like a block is only
// read.
void FuzzBlock(std::string_view input) {
  ReadAsBlock(input);
  if (!block::Open(input).note.empty()) BuildBesideAsNoted(input);
  if (!block::IsTrommelBlock(input)) BuildFromAsHashes(input);
}

}  // namespace trommel::fuzz
