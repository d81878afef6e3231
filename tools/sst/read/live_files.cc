#include "tools/sst/read/live_files.h"

#include <algorithm>
#include <filesystem>
#include <memory>
#include <tuple>
#include <utility>

#include "tools/common/error.h"
#include "tools/sst/read/key_order.h"
#include "tools/sst/read/log_records.h"
#include "tools/sst/read/manifest_edit.h"

namespace trommel::tools::sst {
namespace {

class ManifestReplay {
 public:
  void Add(ManifestEdit edit) {
    group_.push_back(std::move(edit));
    if (group_.back().rest_of_group > 0) return;
    for (ManifestEdit& member : group_) Apply(member);
    group_.clear();
  }

  LiveFiles Finish() {
    if (!is_whole_) throw Error("the MANIFEST is cut short");
    LiveFiles live;
    live.has_rocksdb_fields = has_rocksdb_fields_;
    for (auto& [id, family] : families_) {
      live.comparators[family.name] = family.comparator;
      for (auto& [number, file] : family.files) {
        file.placement.family = family.name;
        live.files.push_back(std::move(file));
      }
    }
    std::sort(live.files.begin(), live.files.end(), ComesBefore);
    return live;
  }

 private:
  struct Family {
    std::string name;
    std::string comparator = kBytewiseComparator;
    std::map<uint64_t, LiveFile> files = {};
  };

  static bool ComesBefore(const LiveFile& a, const LiveFile& b) {
    const auto run_a = std::tie(a.placement.family, a.placement.level);
    const auto run_b = std::tie(b.placement.family, b.placement.level);
    if (run_a != run_b) return run_a < run_b;
    if (a.placement.level > 0) return a.number < b.number;
    return std::tie(a.epoch, a.largest_sequence, a.number) >
           std::tie(b.epoch, b.largest_sequence, b.number);
  }

  void Apply(ManifestEdit& edit) {
    is_whole_ |= edit.sets_next_file_number;
    has_rocksdb_fields_ |= edit.has_rocksdb_fields;
    if (edit.added_family) families_[edit.family_id] = {*edit.added_family};
    if (edit.drops_family) families_.erase(edit.family_id);
    const auto found = families_.find(edit.family_id);
    if (found == families_.end()) return;

    Family& family = found->second;
    if (edit.comparator) family.comparator = *edit.comparator;
    // A file that moves to another level is deleted and added in one edit.
    for (const uint64_t number : edit.deleted_files) family.files.erase(number);
    for (LiveFile& file : edit.added_files) {
      const uint64_t number = file.number;
      family.files[number] = std::move(file);
    }
  }

  std::map<uint64_t, Family> families_ = {{0, {"default"}}};
  std::vector<ManifestEdit> group_;
  bool is_whole_ = false;
  bool has_rocksdb_fields_ = false;
};

std::string CurrentManifestName(const std::filesystem::path& directory) {
  std::string name = OpenFile(directory / "CURRENT")->ReadAll();
  name.erase(name.find_last_not_of("\r\n") + 1);
  if (name.rfind("MANIFEST-", 0) != 0 || name.find('/') != std::string::npos) {
    throw Error("CURRENT does not name a MANIFEST");
  }
  return name;
}

std::unique_ptr<ByteSource> OpenCurrentManifest(
    const std::filesystem::path& directory) {
  for (;;) {
    const std::string name = CurrentManifestName(directory);
    try {
      return OpenFile(directory / name);
    } catch (const std::runtime_error&) {
      // A running database may just have replaced its MANIFEST.
      if (CurrentManifestName(directory) == name) throw;
    }
  }
}

}  // namespace

LiveFiles ReadLiveFiles(const std::string& directory) {
  const std::unique_ptr<ByteSource> manifest = OpenCurrentManifest(directory);
  ManifestReplay replay;
  ForEachLogRecord(*manifest, [&](std::string_view record) {
    replay.Add(DecodeManifestEdit(record));
  });
  return replay.Finish();
}

}  // namespace trommel::tools::sst
