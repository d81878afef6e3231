#include <memory>
#include <string>

#include "core/base/bytes.h"
#include "core/base/hash.h"
#include "core/library/parts/envelope.h"
#include "tests/fuzz/targets.h"
#include "tests/support/full_answer.h"

namespace trommel::fuzz {
namespace {

// Mends the length and the checksum, or no mutation would reach a loader.
std::string Resealed(std::string_view input) {
  using library::kFileChecksumBytes;
  using library::kFileHeaderBytes;
  std::string file(input);
  if (file.size() < kFileHeaderBytes + kFileChecksumBytes) return file;
  const size_t covered = file.size() - kFileChecksumBytes;
  Store<uint64_t>(&file[kFileHeaderBytes - 8], covered - kFileHeaderBytes);
  Store<uint64_t>(&file[covered], HashKey({file.data(), covered}));
  return file;
}

std::unique_ptr<Filter> TryLoad(std::string_view file) {
  try {
    return LoadFilter(file);
  } catch (const Error&) {
    return nullptr;
  }
}

MutableFilter* AsMutable(Filter& filter) {
  switch (filter.type()) {
    case FilterType::kBloom:
    case FilterType::kCuckoo:
    case FilterType::kCountingBloom:
    case FilterType::kSpectralBloom:
    case FilterType::kScalableBloom:
    case FilterType::kCompressedBloom:
    case FilterType::kAttenuatedBloom:
    case FilterType::kFingerprintTable:
      return static_cast<MutableFilter*>(&filter);
    default:
      return nullptr;
  }
}

void InsertIntoLoaded(MutableFilter& filter) {
  for (const char* key : {"one", "two", "three", "one"}) {
    try {
      filter.Insert(key);
    } catch (const Error&) {
      return;  // It is full.
    }
    Require(filter.MayContain(key), "no key is lost");
  }
}

}  // namespace

void FuzzFilterFile(std::string_view input) {
  TryLoad(input);
  const std::unique_ptr<Filter> filter = TryLoad(Resealed(input));
  if (filter == nullptr) return;

  const double rate = filter->FpRate();
  Require(rate >= 0 && rate <= 1, "the rate is a probability");
  const std::unique_ptr<Filter> again = TryLoad(filter->Save());
  Require(again != nullptr, "what is saved loads");
  for (int i = 0; i < 16; ++i) {
    const std::string key = std::to_string(i);
    Require(test::FullAnswer(*filter, key) == test::FullAnswer(*again, key),
            "saving keeps every answer");
  }

  if (filter->type() == FilterType::kInvertibleTable) {
    static_cast<const InvertibleBloomTable&>(*filter).List();
  } else if (MutableFilter* open = AsMutable(*filter)) {
    InsertIntoLoaded(*open);
  }
}

}  // namespace trommel::fuzz
