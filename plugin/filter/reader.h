// The FilterBitsReader: hashes keys and probes a block.
#pragma once

#include <memory>
#include <utility>

#include "core/block/reader.h"
#include "plugin/budget/budget.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

class Reader final : public rocksdb::FilterBitsReader {
 public:
  // `resident` may be null.
  Reader(std::unique_ptr<block::Reader> block,
         std::unique_ptr<Budget::Resident> resident)
      : block_(std::move(block)), resident_(std::move(resident)) {}

  bool MayMatch(const rocksdb::Slice& key) override;
  void MayMatch(int count, rocksdb::Slice** keys, bool* answers) override;

 private:
  bool MayMatchAnyLength(const rocksdb::Slice& key) const;

  std::unique_ptr<block::Reader> block_;
  std::unique_ptr<Budget::Resident> resident_;
};

}  // namespace trommel::plugin
