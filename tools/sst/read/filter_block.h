// One filter, or one partition of it, under the built-in compatibility name.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace trommel::tools::sst {

// Kinds in reports. Trommel's own are kTrommelKindPrefix and the kind's name.
inline constexpr std::string_view kTrommelKindPrefix = "trommel.";
inline constexpr std::string_view kBuiltinBloom = "builtin.bloom";
inline constexpr std::string_view kLegacyBloom = "builtin.legacy_bloom";
inline constexpr std::string_view kBuiltinRibbon = "builtin.ribbon";
inline constexpr std::string_view kNoFilter = "none";
inline constexpr std::string_view kForeignFilter = "foreign";
// A filter of no keys.
inline constexpr std::string_view kEmptyFilter = "empty";
// A block that the readers do not know, or that was written to pass every key.
inline constexpr std::string_view kAlwaysMaybe = "always_maybe";

struct BlockDescription {
  std::string kind;
  std::vector<std::pair<std::string_view, double>> parameters = {};
  // What the block's contents predict for an absent key.
  double expected_fp_rate = 1;
};

// Answers as the plugin would: Trommel's reader, or else RocksDB's.
class FilterBlock {
 public:
  static constexpr size_t kMaxBatch = 32;

  explicit FilterBlock(std::string bytes);
  FilterBlock(FilterBlock&& other) noexcept;
  ~FilterBlock();

  size_t size() const;
  BlockDescription Describe() const;

  bool MayContain(std::string_view key) const;
  // For at most kMaxBatch keys.
  void MayContain(const std::string_view* keys, size_t count,
                  bool* answers) const;

 private:
  struct Readers;
  std::unique_ptr<Readers> readers_;
};

}  // namespace trommel::tools::sst
