// A comparator that lets RocksDB read files written with any other.
#pragma once

#include <rocksdb/comparator.h>

#include <string>
#include <utility>

#include "plugin/rocksdb_version.h"
#include "tools/sst/read/key_order.h"

namespace trommel::tools::sst {

// Answers to the real comparator's name. It orders by user timestamps without
// declaring them, so RocksDB hands over keys exactly as they are stored.
class StandInComparator : public rocksdb::Comparator {
 public:
  explicit StandInComparator(KeyOrder order) : order_(std::move(order)) {}

  const char* Name() const override { return order_.comparator().c_str(); }
  int Compare(const rocksdb::Slice& a, const rocksdb::Slice& b) const override {
    return order_.Compare(order_.ParseUserKey({a.data(), a.size()}),
                          order_.ParseUserKey({b.data(), b.size()}));
  }
  void FindShortestSeparator(std::string* /*start*/,
                             const rocksdb::Slice& /*limit*/) const override {}
  void FindShortSuccessor(std::string* /*key*/) const override {}

 private:
  KeyOrder order_;
};

}  // namespace trommel::tools::sst
