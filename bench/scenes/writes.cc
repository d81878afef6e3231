#include "bench/scenes/writes.h"

#include <rocksdb/convenience.h>
#include <rocksdb/sst_file_writer.h>

#include <optional>
#include <vector>

#include "bench/common/await_compactions.h"
#include "bench/common/status.h"

namespace trommel::bench {
namespace {

void Ingest(const DataSet& data, const Flush& flush, const OpenStore& store) {
  const std::string path = store.db->GetName() + "/ingested";
  WriteTable(data, flush, store.db->GetOptions(store.family), path);
  rocksdb::IngestExternalFileOptions options;
  options.move_files = true;
  Check(store.db->IngestExternalFile(store.family, {path}, options), path);
}

void WriteAndFlush(const DataSet& data, const Flush& flush,
                   const OpenStore& store) {
  rocksdb::WriteBatch batch;
  std::string value;
  for (const Write write : flush.writes) {
    const rocksdb::Slice key = data.key(write.key);
    data.MakeValue(write.key, value);
    Check(write.is_delete ? batch.Delete(store.family, key)
                          : batch.Put(store.family, key, value),
          "cannot write a key");
  }
  rocksdb::WriteOptions unlogged;
  unlogged.disableWAL = true;
  Check(store.db->Write(unlogged, &batch), store.db->GetName());
  rocksdb::FlushOptions options;
  options.allow_write_stall = true;
  Check(store.db->Flush(options, store.family), store.db->GetName());
}

void DeleteBefore(const DataSet& data, size_t first_kept,
                  const OpenStore& store) {
  const rocksdb::Slice begin = data.key(0);
  const rocksdb::Slice end = data.key(first_kept);
  const std::string& path = store.db->GetName();
  Check(DeleteFilesInRange(store.db, store.family, &begin, &end, false), path);
  Check(store.db->DeleteRange({}, store.family, begin, end), path);
}

// The schedule of TreeShape::kFixed: the level that takes in all above it when
// `flushes_left` remain. It counts flushes and not bytes, since filters add to
// a file's size and would sway RocksDB's own choice.
std::optional<int> ScheduledLevel(size_t flushes_left) {
  // The last merge into level 6 rewrites all that came before, so the flushes
  // before its cycle skip the upper levels. That saves 40% of the writing.
  constexpr size_t kLastCycle = 64 + 39;
  if (flushes_left >= kLastCycle) {
    if ((flushes_left - kLastCycle) % 128 == 0) return 6;
    return std::nullopt;
  }

  struct Merge {
    int level;
    size_t period;
    // The flushes that end above this level.
    size_t last;
  };
  for (const Merge merge : {Merge{6, 64, 39}, {5, 16, 7}, {4, 4, 3}}) {
    if (flushes_left % merge.period == merge.last) return merge.level;
  }
  return std::nullopt;
}

void MergeDownTo(int level, uint64_t file_bytes, rocksdb::DB& db) {
  std::vector<rocksdb::LiveFileMetaData> files;
  db.GetLiveFilesMetaData(&files);
  std::vector<std::string> inputs;
  for (const rocksdb::LiveFileMetaData& file : files) {
    if (file.level <= level) inputs.push_back(file.name);
  }
  if (inputs.empty()) return;
  rocksdb::CompactionOptions options;
  options.compression = rocksdb::kDisableCompressionOption;
  options.output_file_size_limit = file_bytes;
  Check(db.CompactFiles(options, inputs, level), db.GetName());
}

}  // namespace

void WriteTable(const DataSet& data, const Flush& flush,
                const rocksdb::Options& options, const std::string& path) {
  rocksdb::SstFileWriter writer(rocksdb::EnvOptions(), options);
  Check(writer.Open(path), path);
  std::string value;
  for (const Write write : flush.writes) {
    const rocksdb::Slice key = data.key(write.key);
    data.MakeValue(write.key, value);
    Check(write.is_delete ? writer.Delete(key) : writer.Put(key, value), path);
  }
  Check(writer.Finish(), path);
}

void WriteFlush(const Stage& stage, size_t index,
                const std::vector<OpenStore>& stores) {
  const Scene& scene = stage.scene;
  const Flush& flush = stage.plan[index];
  if (index > 0 && flush.first_kept > stage.plan[index - 1].first_kept) {
    for (const OpenStore& store : stores) {
      DeleteBefore(stage.data, flush.first_kept, store);
    }
  }
  const OpenStore& store = stores[flush.store];
  if (scene.ingest_every != 0 && (index + 1) % scene.ingest_every == 0) {
    Ingest(stage.data, flush, store);
  } else {
    WriteAndFlush(stage.data, flush, store);
  }
  if (scene.shape != TreeShape::kFixed) {
    Check(AwaitCompactions(*store.db, store.family), store.db->GetName());
  } else if (const auto level = ScheduledLevel(scene.flushes - index - 1)) {
    MergeDownTo(*level, stage.options.target_file_size_base, *store.db);
  }
}

}  // namespace trommel::bench
