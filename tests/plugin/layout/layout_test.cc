// Compares the plugin's declarations of the filter interface with RocksDB's.
#include <cstdio>
#include <cstring>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "table/block_based/filter_policy_internal.h"

// The plugin's, under other names.
#define FilterBitsBuilder DeclaredBitsBuilder
#define FilterBitsReader DeclaredBitsReader
#include "plugin/rocksdb_version.h"
#undef FilterBitsBuilder
#undef FilterBitsReader

namespace trommel::test {
namespace {

using rocksdb::Slice;
using rocksdb::Status;
using Owner = std::unique_ptr<const char[]>;
using Facts = std::vector<std::pair<std::string, size_t>>;

// A pointer to a virtual function starts with its place in the table. Naming
// the signature makes a changed one fail to compile.
template <typename Class, typename Signature>
size_t Place(Signature Class::*function) {
  size_t offset = 0;
  std::memcpy(&offset, &function, sizeof(offset));
  return offset / sizeof(void*);
}

// Its function follows all of Base's, those unknown to us too.
template <typename Base>
struct Extended : Base {
  virtual void End() = 0;
};

template <typename B, typename R>
Facts Describe() {
  return {
    {"builder size", sizeof(B)},
        {"AddKey", Place<B, void(const Slice&)>(&B::AddKey)},
#if TROMMEL_HAS_ADD_KEY_AND_ALT
        {"AddKeyAndAlt",
         Place<B, void(const Slice&, const Slice&)>(&B::AddKeyAndAlt)},
#endif
        {"EstimateEntriesAdded", Place<B, size_t()>(&B::EstimateEntriesAdded)},
        {"Finish", Place<B, Slice(Owner*)>(&B::Finish)},
        {"Finish with status", Place<B, Slice(Owner*, Status*)>(&B::Finish)},
        {"MaybePostVerify",
         Place<B, Status(const Slice&)>(&B::MaybePostVerify)},
        {"ApproximateNumEntries",
         Place<B, size_t(size_t)>(&B::ApproximateNumEntries)},
#if TROMMEL_HAS_CALCULATE_SPACE
        {"CalculateSpace", Place<B, size_t(size_t)>(&B::CalculateSpace)},
        {"EstimatedFpRate",
         Place<B, double(size_t, size_t)>(&B::EstimatedFpRate)},
#endif
        {"builder slots", Place(&Extended<B>::End)}, {"reader size", sizeof(R)},
        {"MayMatch", Place<R, bool(const Slice&)>(&R::MayMatch)},
        {"MayMatch batch", Place<R, void(int, Slice**, bool*)>(&R::MayMatch)},
        {"reader slots", Place(&Extended<R>::End)},
  };
}

bool LayoutsAgree() {
  const Facts real =
      Describe<rocksdb::FilterBitsBuilder, rocksdb::FilterBitsReader>();
  const Facts declared =
      Describe<rocksdb::DeclaredBitsBuilder, rocksdb::DeclaredBitsReader>();
  for (size_t i = 0; i < real.size(); ++i) {
    std::printf("%-22s RocksDB %2zu, Trommel %2zu\n", real[i].first.c_str(),
                real[i].second, declared[i].second);
  }
  return real == declared;
}

}  // namespace
}  // namespace trommel::test

int main() {
  const bool agree = trommel::test::LayoutsAgree();
  std::puts(agree ? "The layouts agree." : "The layouts differ.");
  if (!trommel::plugin::CheckLoadedRocksDb().ok()) {
    std::puts("ROCKSDB_SOURCE_DIR is not the source of the RocksDB in use.");
    return 1;
  }
  return agree ? 0 : 1;
}
