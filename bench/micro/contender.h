// A filter under test, reached only through RocksDB's FilterPolicy interface.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "bench/micro/stopwatch.h"
#include "plugin/rocksdb_version.h"

namespace trommel::micro {

struct BuiltBlock {
  std::unique_ptr<const char[]> owner;
  rocksdb::Slice bytes;
};

class Contender {
 public:
  // `kind` is a name in the table of kinds.
  static Contender Trommel(std::string_view kind, double bits_per_key);
  // trommel:N.
  static Contender Budgeted(double bits_per_key);
  static Contender BuiltInBloom(double bits_per_key);
  static Contender BuiltInRibbon(double bloom_equivalent_bits);

  // Such as "trommel.bloom:10".
  const std::string& name() const { return name_; }

  // Stops `clock`, if there is one, while it makes keys.
  BuiltBlock Build(size_t keys, Stopwatch* clock = nullptr) const;

  // Built on first use, and kept.
  rocksdb::Slice Block(size_t keys) const;

  std::unique_ptr<rocksdb::FilterBitsReader> Open(rocksdb::Slice block) const;

 private:
  Contender(std::string_view family, double bits,
            std::shared_ptr<const rocksdb::FilterPolicy> policy);

  std::string name_;
  std::shared_ptr<const rocksdb::FilterPolicy> policy_;
};

}  // namespace trommel::micro
