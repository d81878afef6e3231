#include "plugin/policy/policy_options.h"

#include <vector>

#include "plugin/policy/number_text.h"

namespace trommel::plugin {
namespace {

constexpr double kMaxBitsPerKey = 100;
// Room for the smallest block of every kind.
constexpr uint64_t kSmallestCapBytes = 1024;

rocksdb::Status CheckBits(const std::string& option, double bits) {
  if (bits >= 0 && bits <= kMaxBitsPerKey) return rocksdb::Status::OK();
  return InvalidArgument(option + " must be from 0 to " +
                         FormatNumber(kMaxBitsPerKey) + ", not " +
                         FormatNumber(bits));
}

rocksdb::Status CheckFit(const FullOptions& options) {
  if (options.bits_per_key || options.fp_rate || !options.level_bits.empty()) {
    return InvalidArgument(
        "fit and memory choose the sizes, so they do not go with bits_per_key, "
        "fp_rate or level_bits");
  }
  if (options.allocation == PolicyOptions::Allocation::kUniform) {
    return InvalidArgument(
        "fit and memory give each file its own size, so they do not go with "
        "trommel.KIND or allocation=uniform; to choose the kind, write "
        "{id=trommel:fit; kind=KIND}");
  }
  if (options.memory != 0 && options.memory < kSmallestCapBytes) {
    return InvalidArgument("memory must be 0 (no cap) or at least " +
                           std::to_string(kSmallestCapBytes) + " bytes, not " +
                           std::to_string(options.memory));
  }
  return rocksdb::Status::OK();
}

rocksdb::Status CheckSizes(const FullOptions& options) {
  if (options.bits_per_key && options.fp_rate) {
    return InvalidArgument("give either bits_per_key or fp_rate, not both");
  }
  if (options.fp_rate && !(*options.fp_rate > 0 && *options.fp_rate < 1)) {
    return InvalidArgument("fp_rate must be above 0 and below 1, not " +
                           FormatNumber(*options.fp_rate));
  }
  if (options.max_filter_bytes != 0 &&
      options.max_filter_bytes < kSmallestCapBytes) {
    return InvalidArgument("max_filter_bytes must be 0 (no cap) or at least " +
                           std::to_string(kSmallestCapBytes) + ", not " +
                           std::to_string(options.max_filter_bytes));
  }
  for (const double bits : options.level_bits) {
    rocksdb::Status status = CheckBits("level_bits", bits);
    if (!status.ok()) return status;
  }
  return CheckBits("bits_per_key",
                   options.bits_per_key.value_or(kDefaultBitsPerKey));
}

rocksdb::Status UnknownKind(const std::string& name) {
  std::string known(kAutoKind);
  for (const block::Kind* kind : block::Kinds()) {
    known.append(", ").append(kind->name);
  }
  return InvalidArgument("unknown kind \"" + name + "\"; the kinds are " +
                         known);
}

rocksdb::Status CheckKinds(const FullOptions& options) {
  std::vector<std::string> names = options.level_kinds;
  names.push_back(options.kind);
  bool any_cuckoo = false;
  for (const std::string& name : names) {
    if (name != kAutoKind && block::FindKind(name) == nullptr) {
      return UnknownKind(name);
    }
    any_cuckoo |= name == kCuckoo || name == kSemiSortedCuckoo;
  }
  if (options.semi_sort && !any_cuckoo) {
    return InvalidArgument("semi_sort needs kind=cuckoo, not kind=" +
                           options.kind);
  }
  return rocksdb::Status::OK();
}

}  // namespace

rocksdb::Status InvalidArgument(const std::string& what) {
  return rocksdb::Status::InvalidArgument("trommel: " + what);
}

rocksdb::Status CheckOptions(const FullOptions& options) {
  rocksdb::Status status = CheckKinds(options);
  if (status.ok() && options.fit) status = CheckFit(options);
  return status.ok() ? CheckSizes(options) : status;
}

}  // namespace trommel::plugin
