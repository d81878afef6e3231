#include "core/library/parts/checks.h"

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "trommel/filter.h"

namespace trommel::library {

std::string Shown(double value) {
  char text[32];
  std::snprintf(text, sizeof(text), "%g", value);
  return text;
}

void Require(bool condition, const char* message) {
  if (!condition) throw Error(message);
}

uint64_t InRange(std::string_view name, uint64_t value, uint64_t low,
                 uint64_t high) {
  if (value < low || value > high) {
    throw Error(std::string(name) + " must be from " + std::to_string(low) +
                " to " + std::to_string(high) + ", not " +
                std::to_string(value));
  }
  return value;
}

double CheckedRate(double value, std::string_view name) {
  if (value > 0 && value < 1) return value;
  throw Error(std::string(name) + " must be above 0 and below 1, not " +
              Shown(value));
}

void RequireSame(std::string_view name, uint64_t ours, uint64_t theirs) {
  if (ours != theirs) {
    throw Error("cannot combine filters that differ in " + std::string(name) +
                " (" + std::to_string(ours) + " and " + std::to_string(theirs) +
                "): create both with the same parameters");
  }
}

double KeysAtFullLoad(uint64_t capacity, double load) {
  if (load > 0 && load <= 1) {
    return static_cast<double>(std::max<uint64_t>(capacity, 1)) / load;
  }
  throw Error("load must be above 0 and at most 1, not " + Shown(load));
}

uint64_t WholeSlots(double slots) {
  if (slots <= static_cast<double>(kMaxSlots)) {
    return static_cast<uint64_t>(std::ceil(std::max(slots, 1.0)));
  }
  throw Error(
      "the filter would need " + Shown(slots) +
      " slots, over the limit of 2^48: lower the capacity or raise the rate");
}

uint32_t BitsForRate(double fp_rate) {
  for (int bits = 0; bits <= 64; ++bits) {
    if (std::ldexp(1.0, -bits) <= fp_rate) return bits;
  }
  throw Error("that fp_rate needs fingerprints of over 64 bits: raise it");
}

}  // namespace trommel::library
