#include "bench/reads/loader.h"

#include <rocksdb/sst_file_writer.h>

#include <algorithm>
#include <filesystem>
#include <vector>

#include "bench/common/await_compactions.h"
#include "bench/common/status.h"
#include "bench/reads/unsynced_file_system.h"

namespace trommel::bench {
namespace {

// `sink` is a WriteBatch or an SstFileWriter.
template <typename Sink>
void AddWrites(const DataSet& data, const std::vector<Write>& writes,
               Sink& sink) {
  std::string value;
  for (const Write write : writes) {
    const rocksdb::Slice key = data.key(write.key);
    data.MakeValue(write.key, value);
    Check(write.is_delete ? sink.Delete(key) : sink.Put(key, value),
          "cannot write a key");
  }
}

void WriteTable(const DataSet& data, const std::vector<Write>& writes,
                const rocksdb::Options& options, const std::string& path) {
  rocksdb::SstFileWriter writer(rocksdb::EnvOptions(), options);
  Check(writer.Open(path), path);
  AddWrites(data, writes, writer);
  Check(writer.Finish(), path);
}

void Ingest(const DataSet& data, const std::vector<Write>& writes,
            rocksdb::DB& db) {
  const std::string path = db.GetName() + "/ingested";
  WriteTable(data, writes, db.GetOptions(), path);
  rocksdb::IngestExternalFileOptions options;
  options.move_files = true;
  Check(db.IngestExternalFile({path}, options), path);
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

Experiment::Experiment(const Settings& the_settings, const DataSet& the_data,
                       const std::string& scratch_path)
    : settings(the_settings), data(the_data), plan(settings, data.size()) {
  WriteTable(data, plan.flushes().back(), SharedOptions(settings, 1),
             scratch_path);
  options = SharedOptions(settings, std::filesystem::file_size(scratch_path));
  std::filesystem::remove(scratch_path);
}

Settings Experiment::ActualSettings() const {
  Settings actual = settings;
  actual.keys = data.size();
  actual.flushes = plan.flushes().size();
  return actual;
}

Calibration Experiment::CalibrationFor(double bits_per_key) const {
  const size_t flushes = plan.flushes().size();
  const size_t flushes_per_file = settings.scene ? 4 : 16;
  return {bits_per_key,
          data.size() * std::min(flushes_per_file, flushes) / flushes,
          TableOptionsOf(options)};
}

std::vector<Policy> Experiment::Resolve(const std::vector<std::string>& names,
                                        const WorkDir& work_dir) const {
  return ResolvePolicies(names, CalibrationFor(settings.bits_per_key),
                         settings.listener, work_dir);
}

std::string DatabaseName(size_t index) {
  return "db" + std::to_string(index + 1);
}

void WriteAndFlush(const DataSet& data, const std::vector<Write>& writes,
                   rocksdb::DB& db) {
  rocksdb::WriteBatch batch;
  AddWrites(data, writes, batch);
  rocksdb::WriteOptions options;
  options.disableWAL = true;
  Check(db.Write(options, &batch), db.GetName());
  rocksdb::FlushOptions flush;
  flush.allow_write_stall = true;
  Check(db.Flush(flush), db.GetName());
}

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

Tree Load(const Experiment& experiment, const Contender& contender,
          const std::string& path, tools::ProgressBar& progress) {
  const Settings& settings = experiment.settings;
  // A direct read of a page that is not yet on disk would wait for its write.
  const std::shared_ptr<rocksdb::FileSystem> file_system =
      settings.direct_io ? rocksdb::FileSystem::Default()
                         : NewUnsyncedFileSystem();
  const size_t flushes = experiment.plan.flushes().size();
  const size_t sessions = std::min(size_t{settings.reopens} + 1, flushes);

  Tree tree;
  size_t done = 0;
  for (size_t session = 1; session <= sessions; ++session) {
    const Database db(ContenderOptions(settings, experiment.options, contender),
                      path, file_system);
    while (done < flushes * session / sessions) {
      ThrowIfInterrupted();
      const std::vector<Write>& writes = experiment.plan.flushes()[done++];
      if (settings.ingest_every != 0 && done % settings.ingest_every == 0) {
        Ingest(experiment.data, writes, *db);
      } else {
        WriteAndFlush(experiment.data, writes, *db);
      }
      if (settings.shape != TreeShape::kFixed) {
        Check(AwaitCompactions(*db), path);
      } else if (const auto level = ScheduledLevel(flushes - done)) {
        MergeDownTo(*level, experiment.options.target_file_size_base, *db);
      }
      progress.Advance(1);
    }
    tree = DescribeTree(*db);
  }
  return tree;
}

}  // namespace trommel::bench
