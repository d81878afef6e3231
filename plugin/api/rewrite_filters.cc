// trommel::RewriteFilters: applies the policy to the files that exist.
#include <rocksdb/metadata.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <memory>
#include <new>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "plugin/budget/file_budget.h"
#include "plugin/budget/listener.h"
#include "plugin/budget/pool.h"
#include "plugin/policy/policy_options.h"
#include "trommel/rocksdb.h"

namespace trommel::plugin {
namespace {

// The built-in Bloom of 10 bits per key has the rate of a perfect 6.7.
constexpr double kBuiltInBloomEfficiency = 0.67;
// No filter is smaller than about this, however few its keys.
constexpr double kSmallestFilterBytes = 128;

// What a filter costs over the one that the price wants, in bits for each key:
// its extra bits, and its extra reads at the same price.
double Excess(double bits, double effective_bits, double wanted_bits) {
  return bits - wanted_bits +
         (std::exp2(wanted_bits - effective_bits) - 1) / std::log(2.0);
}

struct Family {
  std::shared_ptr<Store> store;
  // Its end calls the listener, so it must not end under BudgetMutex.
  std::shared_ptr<rocksdb::ColumnFamilyHandle> handle;
  rocksdb::Options options;
};

struct Candidate {
  const Family* family;
  const rocksdb::LiveFileMetaData* file;
  double wanted_bits;
  double gain_per_byte;
};

// Needs BudgetMutex, and a store with a budget.
std::map<uint64_t, double>& RewrittenToBits(const Store& store) {
  return store.budget()->rewritten_to_bits[store.sample.tag()];
}

// Needs BudgetMutex. Nothing unless a rewrite is worth it.
std::optional<Candidate> Assess(const Family& family,
                                const rocksdb::LiveFileMetaData& listed) {
  const Store& store = *family.store;
  const auto found = store.files().find(listed.file_number);
  if (store.budget() == nullptr || found == store.files().end() ||
      !found->second.sizes)
    return {};
  const LiveFile& file = found->second;
  const FileSizes& sizes = *file.sizes;
  if (sizes.entries == 0 ||
      (store.optimizes_for_hits && sizes.filter_bytes == 0)) {
    return {};
  }
  double wanted = 0;
  if (store.pool() == nullptr) {
    wanted = store.budget()->fixed_bits_per_key(listed.level);
  } else if (store.price &&
             store.model().files().count(listed.file_number) != 0) {
    wanted = store.price->BitsPerKey(
        store
            .DemandOf(sizes, store.model().Of(listed.file_number),
                      store.pool()->entries())
            .demand);
  } else {
    return {};
  }
  if (const uint64_t most = store.budget()->max_filter_bytes; most != 0) {
    // Partitions are each held to that, and may add up to more.
    wanted = std::min(
        wanted, 8 * std::max(static_cast<double>(most), sizes.filter_bytes) /
                    sizes.entries);
  }
  const auto& rewritten = RewrittenToBits(store);
  double bits = rewritten.count(listed.file_number) != 0
                    ? rewritten.at(listed.file_number)
                    : 8 * sizes.filter_bytes / sizes.entries;
  if (bits > wanted) {
    bits = std::max(wanted, bits - 8 * kSmallestFilterBytes / sizes.entries);
  }
  const double excess = Excess(
      bits, file.has_built_in_bloom ? kBuiltInBloomEfficiency * bits : bits,
      wanted);
  // The wanted bits are estimates, good to about a third of a bit.
  if (excess <= Excess(1, 1, 0)) return {};
  return Candidate{&family, &listed, wanted,
                   excess * sizes.entries / static_cast<double>(listed.size)};
}

// The best first.
std::vector<Candidate> FindCandidates(
    const std::map<std::string, Family>& families,
    const std::vector<rocksdb::LiveFileMetaData>& listing) {
  BudgetLock lock(BudgetMutex());
  std::set<std::shared_ptr<Pool>> pools;
  for (const auto& [name, family] : families) {
    if (family.store->pool() == nullptr) continue;
    pools.insert(family.store->pool());
    family.store->Survey(lock, /*now=*/true);
  }
  for (const auto& pool : pools) pool->Reprice(/*now=*/true);
  std::vector<Candidate> candidates;
  for (const rocksdb::LiveFileMetaData& file : listing) {
    const auto family = families.find(file.column_family_name);
    if (family == families.end() || file.being_compacted) continue;
    if (const auto candidate = Assess(family->second, file)) {
      candidates.push_back(*candidate);
    }
  }
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const Candidate& a, const Candidate& b) {
                     return a.gain_per_byte > b.gain_per_byte;
                   });
  return candidates;
}

// A filter may have to wait until others have shrunk.
bool HasRoom(const Candidate& candidate) {
  const BudgetLock lock(BudgetMutex());
  const Store& store = *candidate.family->store;
  const auto file = store.files().find(candidate.file->file_number);
  if (file == store.files().end()) return false;
  const FileSizes sizes = store.SizesOf(file->second);
  Job job;
  job.added_entries = -sizes.filtered_entries;
  job.added_bytes = -sizes.filter_bytes;
  return store.pool() == nullptr ||
         candidate.wanted_bits * sizes.entries <= 8 * sizes.filter_bytes ||
         candidate.wanted_bits <= store.pool()->MostBits(job, sizes.entries);
}

// Leaves the file in its level, its directory and its compression. RocksDB may
// add its neighbours, so `info` tells what the inputs were.
rocksdb::Status Rewrite(rocksdb::DB& db, Database& database,
                        const Candidate& candidate,
                        rocksdb::CompactionJobInfo& info) {
  const Family& family = *candidate.family;
  // Its comparator may have gone with it.
  if (database.Handle(family.store->id) == nullptr) {
    return rocksdb::Status::ColumnFamilyDropped();
  }
  const auto& paths = family.options.cf_paths.empty() ? family.options.db_paths
                                                      : family.options.cf_paths;
  const auto path = std::find_if(
      paths.begin(), paths.end(),
      [&](const auto& each) { return each.path == candidate.file->db_path; });
  rocksdb::CompactionOptions how;
  how.compression = rocksdb::kDisableCompressionOption;
  how.max_subcompactions = 1;
  const rocksdb::LiveFileMetaData& input = *candidate.file;
  if (input.level > 0) {
    how.output_file_size_limit =
        2 * std::max(input.size, family.options.target_file_size_base);
  }
  KeepTemperature(input.temperature, how);
  const int path_id =
      path == paths.end() ? 0 : static_cast<int>(path - paths.begin());
  const ScopedRewrite rewrite(family.store, candidate.wanted_bits);
  // The stacked BlobDB sees only calls without a handle.
  rocksdb::Status status =
      family.store->id == 0
          ? db.CompactFiles(how, {input.name}, input.level, path_id, nullptr,
                            &info)
          : db.CompactFiles(how, family.handle.get(), {input.name}, input.level,
                            path_id, nullptr, &info);
  if (!status.ok()) return status;
  database.OnCompactionCompleted(info);
  const BudgetLock lock(BudgetMutex());
  if (family.store->budget() == nullptr) return status;
  for (const rocksdb::CompactionFileInfo& output : info.output_file_infos) {
    RewrittenToBits(*family.store)[output.file_number] = candidate.wanted_bits;
  }
  return status;
}

// Takes up the policy in force, and returns whether it is Trommel's.
bool Renew(Store& store, const rocksdb::Options& options) {
  const BudgetLock lock(BudgetMutex());
  store.Follow(options);
  if (store.budget() == nullptr) return false;
  std::map<uint64_t, double>& rewritten = RewrittenToBits(store);
  for (auto file = rewritten.begin(); file != rewritten.end();) {
    const bool is_live = store.files().count(file->first) != 0;
    file = is_live ? std::next(file) : rewritten.erase(file);
  }
  return true;
}

// Those that have files and Trommel's policy, by name.
std::map<std::string, Family> FindFamilies(rocksdb::DB& db,
                                           const Database& database) {
  BudgetLock lock(BudgetMutex());
  const std::vector<Database::Stores::value_type> stores(
      database.stores(lock).begin(), database.stores(lock).end());
  lock.unlock();
  std::map<std::string, Family> families;
  for (const auto& [name, store] : stores) {
    Family family = {store, database.Handle(store->id), {}};
    if (family.handle == nullptr) continue;
    family.options = db.GetOptions(family.handle.get());
    if (Renew(*store, family.options)) {
      families.emplace(name, std::move(family));
    }
  }
  return families;
}

// Adds to `rewritten_bytes` as it goes.
rocksdb::Status RewriteFiles(rocksdb::DB& db, uint64_t max_bytes,
                             uint64_t& rewritten_bytes) {
  // Every read-only kind of database refuses this, though not CompactFiles. A
  // writable one only objects to the empty list.
  if (db.GetRootDB()
          ->IngestExternalFile(db.DefaultColumnFamily(), {}, {})
          .IsNotSupported()) {
    return rocksdb::Status::NotSupported(
        "trommel: cannot rewrite filters, because the database is read-only");
  }
  const std::shared_ptr<Database> database = FindOrAddDatabase(*db.GetRootDB());
  if (database->options().compaction_service != nullptr) {
    return rocksdb::Status::NotSupported(
        "trommel: cannot rewrite filters, because remote compaction would not "
        "build them as the policy wants");
  }
  database->CatchUp();
  const std::map<std::string, Family> families = FindFamilies(db, *database);
  std::vector<rocksdb::LiveFileMetaData> listing;
  db.GetLiveFilesMetaData(&listing);
  if (families.empty() && !listing.empty()) {
    return rocksdb::Status::InvalidArgument(
        "trommel: cannot rewrite filters, because no column family with files "
        "has Trommel's policy");
  }

  std::map<uint64_t, uint64_t> bytes_of;
  for (const auto& file : listing) bytes_of[file.file_number] = file.size;
  std::vector<Candidate> waiting = FindCandidates(families, listing);
  for (size_t next = 0; next < waiting.size() && rewritten_bytes < max_bytes;) {
    if (!HasRoom(waiting[next])) {
      ++next;
      continue;
    }
    const Candidate candidate = waiting[next];
    waiting.erase(waiting.begin() + static_cast<ptrdiff_t>(next));
    next = 0;
    rocksdb::CompactionJobInfo info;
    rocksdb::Status status = Rewrite(db, *database, candidate, info);
    // With these, a compaction or a drop has taken the file meanwhile.
    if (status.ok()) {
      for (const auto& input : info.input_file_infos)
        rewritten_bytes += bytes_of[input.file_number];
    } else if (!status.IsAborted() && !status.IsInvalidArgument() &&
               !status.IsColumnFamilyDropped()) {
      return status;
    }
  }
  return rocksdb::Status::OK();
}

}  // namespace
}  // namespace trommel::plugin

ROCKSDB_NAMESPACE::Status trommel::RewriteFilters(rocksdb::DB* db,
                                                  uint64_t max_bytes,
                                                  uint64_t* rewritten_bytes) {
  uint64_t unwanted = 0;
  uint64_t& bytes = rewritten_bytes != nullptr ? *rewritten_bytes : unwanted;
  bytes = 0;
  try {
    if (rocksdb::Status loaded = plugin::CheckLoadedRocksDb(); !loaded.ok())
      return loaded;
    if (db == nullptr)
      return plugin::InvalidArgument("RewriteFilters was given no database");
    return plugin::RewriteFiles(*db, max_bytes, bytes);
  } catch (const std::bad_alloc&) {
    return rocksdb::Status::MemoryLimit();
  }
}
