// Checks on parameters, from callers and from files alike. All throw Error.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace trommel::library {

// Far beyond any memory, and small enough that no size in bits overflows.
inline constexpr uint64_t kMaxSlots = uint64_t{1} << 48;

// A number as a message shows it.
std::string Shown(double value);

void Require(bool condition, const char* message);

// These return `value`.
uint64_t InRange(std::string_view name, uint64_t value, uint64_t low,
                 uint64_t high);
double CheckedRate(double value, std::string_view name = "fp_rate");

// For combining two filters.
void RequireSame(std::string_view name, uint64_t ours, uint64_t theirs);

// The keys to make room for, at least 1, so that `capacity` is `load` of them.
double KeysAtFullLoad(uint64_t capacity, double load);

// Rounds up, to at least 1.
uint64_t WholeSlots(double slots);

// The fewest bits with 2^-bits <= fp_rate; at most 64.
uint32_t BitsForRate(double fp_rate);

}  // namespace trommel::library
