// The FilterBitsReader: hashes keys and probes a block.
#pragma once

#include <memory>
#include <utility>

#include "core/block/reader.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

class Reader final : public rocksdb::FilterBitsReader {
 public:
  explicit Reader(std::unique_ptr<block::Reader> block)
      : block_(std::move(block)) {}

  bool MayMatch(const rocksdb::Slice& key) override;
  void MayMatch(int count, rocksdb::Slice** keys, bool* answers) override;

 private:
  bool MayMatchAnyLength(const rocksdb::Slice& key) const;

  std::unique_ptr<block::Reader> block_;
};

}  // namespace trommel::plugin
