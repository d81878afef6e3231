// What every structure of the library has in common.
//
// Any number of threads may call an object's const methods at once. An object
// that has been moved from may only be assigned to or destroyed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "trommel/error.h"

namespace trommel {

// A key, reduced to its 64-bit hash. Strings convert to it; convert once to
// use one key with many filters.
class Key {
 public:
  Key() = default;
  // NOLINTBEGIN(google-explicit-constructor)
  Key(std::string_view bytes);
  Key(const std::string& bytes) : Key(std::string_view{bytes}) {}
  Key(const char* text) : Key(std::string_view(text)) {}
  // NOLINTEND(google-explicit-constructor)

  // `hash` is what hash() returned (XXH3, 64 bits, no seed), or as well mixed.
  static Key FromHash(uint64_t hash) {
    Key key;
    key.hash_ = hash;
    return key;
  }
  uint64_t hash() const { return hash_; }

 private:
  uint64_t hash_ = 0;
};

// The numbers are stored in files.
enum class FilterType : uint8_t {
  kStatic = 1,
  kBloom = 2,
  kCuckoo = 3,
  kCountingBloom = 4,
  kSpectralBloom = 5,
  kScalableBloom = 6,
  kCompressedBloom = 7,
  kAttenuatedBloom = 8,
  kBloomCascade = 9,
  kKnownFalsePositives = 10,
  kInvertibleTable = 11,
  kValueMap = 12,
  kFingerprintTable = 13,
  kPerfectHash = 14,
};

// Such as "counting-bloom".
std::string_view FilterTypeName(FilterType type);

struct FilterDescription {
  // The size of the structure's tables in memory.
  uint64_t bits = 0;
  // The chance of "maybe" for a random absent key.
  double fp_rate = 0;
  // For reports, such as {"hashes", 7}. The names have static storage.
  std::vector<std::pair<std::string_view, double>> parameters;
};

class Filter {
 public:
  virtual ~Filter() = default;

  virtual FilterType type() const = 0;

  // Never false for a key that was added.
  virtual bool MayContain(Key key) const = 0;
  // Faster than a loop for the static, classic Bloom and cuckoo filters.
  virtual void MayContainBatch(const Key* keys, size_t count,
                               bool* answers) const;

  // The present state. Both may read the whole structure.
  virtual FilterDescription Describe() const = 0;
  double FpRate() const { return Describe().fp_rate; }

  // The bytes of a filter file, for LoadFilter or the class's own Load.
  virtual std::string Save() const = 0;

 protected:
  Filter() = default;
  Filter(const Filter&) = default;
  Filter& operator=(const Filter&) = default;
};

// A filter that takes keys at any time.
class MutableFilter : public Filter {
 public:
  virtual void Insert(Key key) = 0;
  // If this throws, the keys before the refused one are in.
  virtual void InsertBatch(const Key* keys, size_t count);
};

// Whether `bytes` begin as a filter file does. Eight bytes are enough to tell.
bool IsFilterFile(std::string_view bytes);

// Loads any structure; type() then names its class. Like each class's Load,
// this copies what it needs, and throws Error unless `bytes` are one whole
// file.
std::unique_ptr<Filter> LoadFilter(std::string_view bytes);

// Not part of the interface.
namespace internal {

// Holds a value whose type only the library's sources know.
template <typename T>
class Box {
 public:
  explicit Box(T&& value)
      : value_(new T(std::move(value)), [](T* old) { delete old; }),
        copy_([](const T& from) { return new T(from); }) {}
  Box(const Box& other)
      : value_(other.copy_(*other.value_), other.value_.get_deleter()),
        copy_(other.copy_) {}
  Box(Box&&) noexcept = default;
  Box& operator=(const Box& other) { return *this = Box(other); }
  Box& operator=(Box&&) noexcept = default;

  T* operator->() { return value_.get(); }
  const T* operator->() const { return value_.get(); }
  T& operator*() { return *value_; }
  const T& operator*() const { return *value_; }

 private:
  std::unique_ptr<T, void (*)(T*)> value_;
  T* (*copy_)(const T&);
};

}  // namespace internal
}  // namespace trommel
