#include "tools/sst/analyse/wording.h"

#include <fmt/core.h>

#include "tools/common/units.h"

namespace trommel::tools::sst {

std::string HowToAdopt(std::string_view policy) {
  return fmt::format(
      "call trommel::Configure(&options, \"{0}\"), or load the plugin and set "
      "listeners=trommel beside filter_policy={0}",
      policy);
}

std::string AdviceForOldRelease(const FamilyOptions& options) {
  std::string advice = fmt::format(
      "RocksDB {} wrote this database, and Trommel needs 7.0.3 or later.",
      FormatVersion(options.rocksdb_version.value_or(RocksDbVersion())));
  if (options.policy() == FamilyOptions::Policy::kNone) {
    advice += " Set filter_policy=bloomfilter:10:false.";
  }
  if (!options.WrittenBefore({6, 6})) {
    advice +=
        " This release builds its more accurate Bloom filter under "
        "format_version=5.";
  }
  if (!options.WrittenBefore({6, 22})) {
    advice +=
        " With that format, its ribbonfilter:10 gives the same rate as "
        "bloomfilter:10 in about 30% less memory.";
  }
  return advice;
}

std::string WhyAddNoFilter(const KeyOrder& order) {
  return "Do not add filters yet: " +
         UnknownComparator(order,
                           "a filter could hide keys that it calls equal "
                           "although their bytes differ") +
         ".";
}

std::string LeavesOutUnread(const FamilyReport& family) {
  if (family.files.empty()) {
    return "None of its SST files could be read, so nothing is known of them.";
  }
  return fmt::format(
      "These figures rest on {} of its {} SST files. The others could not be "
      "read.",
      FormatCount(family.files.size()),
      FormatCount(family.files.size() + family.unread_files));
}

std::string AboutLegacyRates(const FamilyReport& family) {
  bool lookalikes = false;
  bool random = false;
  for (const FileReport& file : family.files) {
    if (file.kind != kLegacyBloom || !file.figures.measured) continue;
    (file.figures.measured->used_lookalikes ? lookalikes : random) = true;
  }
  if (!lookalikes && !random) return "";
  return fmt::format(
      "The legacy Bloom filter has a weak hash, so its rate depends on what "
      "the missing keys look like. The expected rate assumes random keys.{}{}",
      lookalikes ? " The measured rate assumes keys shaped like the stored "
                   "ones, in the gaps between them."
                 : "",
      random ? " Where no such gaps could be sampled, the measured rate "
               "assumes random keys, and real keys may pass several times as "
               "often."
             : "");
}

}  // namespace trommel::tools::sst
