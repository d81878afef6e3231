// A record is a list of fields, each a tag and then values. RocksDB never
// changes what a tag means, and marks the new ones that a reader may skip.
#include "tools/sst/read/manifest_edit.h"

#include <fmt/core.h>

#include "plugin/sst/field_reader.h"
#include "tools/common/error.h"
#include "tools/sst/read/key_order.h"

namespace trommel::tools::sst {
namespace {

constexpr char kMalformedEdit[] = "the MANIFEST has a malformed record";

enum class Tag : uint64_t {
  kComparator = 1,
  kLogNumber = 2,
  kNextFileNumber = 3,
  kLastSequence = 4,
  kCompactionCursor = 5,
  kDeletedFile = 6,
  kFile = 7,
  kPreviousLogNumber = 9,
  kOldestLogNumber = 10,
  kFileWithSequences = 100,
  kFileWithPath = 102,
  kFileWithFields = 103,
  kFamily = 200,
  kFamilyAdded = 201,
  kFamilyDropped = 202,
  kLargestFamily = 203,
  kAtomicGroup = 300,
  kBlobFile = 400,
  kBlobGarbage = 401,
  // Tags with this bit are followed by a string, all but the next four.
  kSkippable = 1 << 13,
  kOldBlobFile = kSkippable + 2,
  kOldBlobGarbage = kSkippable + 3,
  kOldLogAdded = kSkippable + 4,
  kOldLogDeleted = kSkippable + 5,
};

void SkipVarints(plugin::FieldReader& in, int count) {
  for (int i = 0; i < count; ++i) in.Varint();
}

std::string TakeBound(plugin::FieldReader& in) {
  const std::string_view entry = in.String();
  if (entry.size() < kEntrySuffixBytes) throw Error(kMalformedEdit);
  return std::string(entry.substr(0, entry.size() - kEntrySuffixBytes));
}

LiveFile TakeFile(plugin::FieldReader& in, Tag tag) {
  constexpr uint64_t kMostLevels = 1000;
  constexpr uint64_t kEndOfFields = 1;
  constexpr uint64_t kEpochField = 13;
  LiveFile file;
  const uint64_t level = in.Varint();
  if (level >= kMostLevels) throw Error(kMalformedEdit);
  file.placement.level = static_cast<int>(level);
  file.number = in.Varint();
  if (tag == Tag::kFileWithPath) in.Varint();
  file.bytes = in.Varint();
  file.placement.smallest_key = TakeBound(in);
  file.placement.largest_key = TakeBound(in);
  if (tag == Tag::kFile) return file;
  SkipVarints(in, 1);
  file.largest_sequence = in.Varint();
  if (tag != Tag::kFileWithFields) return file;
  for (uint64_t field = in.Varint(); field != kEndOfFields;
       field = in.Varint()) {
    plugin::FieldReader value(in.String(), kMalformedEdit);
    if (field == kEpochField) file.epoch = value.Varint();
  }
  return file;
}

void SkipBlobRecord(plugin::FieldReader& in, int strings) {
  constexpr uint64_t kEndOfFields = 0;
  SkipVarints(in, 3);
  for (int i = 0; i < strings; ++i) in.String();
  while (in.Varint() != kEndOfFields) in.String();
}

void SkipField(plugin::FieldReader& in, Tag tag) {
  constexpr uint64_t kEndOfLogFields = 1;
  switch (tag) {
    case Tag::kLogNumber:
    case Tag::kLastSequence:
    case Tag::kPreviousLogNumber:
    case Tag::kOldestLogNumber:
    case Tag::kLargestFamily:
    case Tag::kOldLogDeleted:
      return SkipVarints(in, 1);
    case Tag::kBlobFile:
    case Tag::kOldBlobFile:
      return SkipBlobRecord(in, 2);
    case Tag::kBlobGarbage:
    case Tag::kOldBlobGarbage:
      return SkipBlobRecord(in, 0);
    case Tag::kOldLogAdded:
      do {
        in.Varint();
      } while (in.Varint() != kEndOfLogFields);
      return;
    case Tag::kCompactionCursor:
      in.Varint();
      break;
    default:
      if ((static_cast<uint64_t>(tag) &
           static_cast<uint64_t>(Tag::kSkippable)) == 0) {
        throw Error(fmt::format(
            "the MANIFEST has a field of a newer RocksDB, with the tag {}",
            static_cast<uint64_t>(tag)));
      }
  }
  in.String();
}

}  // namespace

ManifestEdit DecodeManifestEdit(std::string_view record) {
  ManifestEdit edit;
  for (plugin::FieldReader in(record, kMalformedEdit); !in.done();) {
    const auto tag = static_cast<Tag>(in.Varint());
    edit.has_rocksdb_fields |= tag >= Tag::kOldestLogNumber;
    switch (tag) {
      case Tag::kComparator:
        edit.comparator = in.String();
        break;
      case Tag::kNextFileNumber:
        in.Varint();
        edit.sets_next_file_number = true;
        break;
      case Tag::kDeletedFile:
        in.Varint();
        edit.deleted_files.push_back(in.Varint());
        break;
      case Tag::kFile:
      case Tag::kFileWithSequences:
      case Tag::kFileWithPath:
      case Tag::kFileWithFields:
        edit.added_files.push_back(TakeFile(in, tag));
        break;
      case Tag::kFamily:
        edit.family_id = in.Varint();
        break;
      case Tag::kFamilyAdded:
        edit.added_family = in.String();
        break;
      case Tag::kFamilyDropped:
        edit.drops_family = true;
        break;
      case Tag::kAtomicGroup:
        edit.rest_of_group = in.Varint();
        break;
      default:
        SkipField(in, tag);
    }
  }
  return edit;
}

}  // namespace trommel::tools::sst
