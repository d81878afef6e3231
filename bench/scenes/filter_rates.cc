#include "bench/scenes/filter_rates.h"

#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <memory>

#include "plugin/rocksdb_version.h"

namespace trommel::bench {
namespace {

// Asks a filter about keys that no data set holds, and never the same twice.
class MissingKeys {
 public:
  static constexpr int kBatch = 32;

  MissingKeys() {
    for (int i = 0; i < kBatch; ++i) {
      words_[i][1] = 0xff00'7472'6f6d'00ff;
      slices_[i] = {reinterpret_cast<const char*>(words_[i].data()),
                    sizeof(words_[i])};
      pointers_[i] = &slices_[i];
    }
  }

  uint64_t CountPasses(rocksdb::FilterBitsReader& reader, uint64_t batches) {
    uint64_t passes = 0;
    for (uint64_t batch = 0; batch < batches; ++batch) {
      for (auto& key : words_) key[0] = next_++;
      std::array<bool, kBatch> answers;
      reader.MayMatch(kBatch, pointers_.data(), answers.data());
      for (const bool answer : answers) passes += answer;
    }
    return passes;
  }

 private:
  uint64_t next_ = 0;
  std::array<std::array<uint64_t, 2>, kBatch> words_;
  std::array<rocksdb::Slice, kBatch> slices_;
  std::array<rocksdb::Slice*, kBatch> pointers_;
};

struct FileTrials {
  // A file without a filter lets every lookup pass.
  double rate() const { return probes == 0 ? 1 : passes / probes; }

  // Summed over the checkpoints.
  double misses = 0;
  double bits_per_key = 0;
  double probes = 0;
  double passes = 0;
};

// Adds at least `probes` trials. A partition counts in proportion to its size.
void Probe(const rocksdb::FilterPolicy& policy,
           const std::vector<std::string>& blocks, double probes,
           MissingKeys& keys, FileTrials& trials) {
  double bytes = 0;
  for (const std::string& block : blocks) bytes += block.size();
  if (bytes == 0) return;
  for (const std::string& block : blocks) {
    const double share = probes * block.size() / bytes;
    const double batches = std::floor(share / MissingKeys::kBatch) + 1;
    const std::unique_ptr<rocksdb::FilterBitsReader> reader(
        policy.GetFilterBitsReader(block));
    trials.passes += share *
                     keys.CountPasses(*reader, static_cast<uint64_t>(batches)) /
                     (batches * MissingKeys::kBatch);
  }
  trials.probes += probes;
}

double RelativeError(const std::map<FileId, FileTrials>& files) {
  double reads = 0;
  double variance = 0;
  for (const auto& [id, file] : files) {
    const double rate = file.rate();
    reads += file.misses * rate;
    if (file.probes == 0) continue;
    variance += file.misses * file.misses * rate * (1 - rate) / file.probes;
  }
  return reads == 0 ? 1 : std::sqrt(variance) / reads;
}

}  // namespace

double MeasureWastedReads(const Contender& contender,
                          const FilterBlocks& filters,
                          std::vector<Checkpoint>& checkpoints) {
  constexpr double kProbesPerRound = 1e6;
  constexpr int kMaxRounds = 100;
  constexpr double kWantedError = 0.007;

  std::vector<FileLoad*> loads;
  for (Checkpoint& checkpoint : checkpoints) {
    for (std::vector<FileLoad>& run : checkpoint.runs) {
      for (FileLoad& file : run) loads.push_back(&file);
    }
  }
  std::map<FileId, FileTrials> files;
  for (const FileLoad* load : loads) {
    if (load->misses == 0) continue;
    files[load->id].misses += load->misses;
    files[load->id].bits_per_key = load->bits_per_key();
  }

  // The sum varies least if each file is probed in proportion to its misses
  // times the root of its rate (Neyman allocation).
  const auto weight = [](const FileTrials& file) {
    return file.misses * std::exp2(-file.bits_per_key / 2);
  };
  double total_weight = 0;
  for (const auto& [id, file] : files) total_weight += weight(file);

  std::vector<std::shared_ptr<const rocksdb::FilterPolicy>> readers;
  readers.reserve(contender.stores.size());
  for (const StorePolicy& store : contender.stores) {
    readers.push_back(store.policy.Create());
  }
  MissingKeys keys;
  for (int round = 0; round < kMaxRounds; ++round) {
    ThrowIfInterrupted();
    for (auto& [id, file] : files) {
      if (readers[id.first] == nullptr) continue;
      Probe(*readers[id.first], filters.at(id),
            kProbesPerRound * weight(file) / total_weight, keys, file);
    }
    if (RelativeError(files) <= kWantedError) break;
  }
  const double error = RelativeError(files);
  for (FileLoad* load : loads) {
    load->wasted_reads = load->misses * files[load->id].rate();
  }
  return error;
}

}  // namespace trommel::bench
