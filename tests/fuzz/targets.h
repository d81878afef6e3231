// One function for each parser. Each takes any bytes, and aborts on a fault.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace trommel::fuzz {

void FuzzBlock(std::string_view input);
void FuzzDatabaseFile(std::string_view input);
void FuzzFilterFile(std::string_view input);
void FuzzKeyFile(std::string_view input);
void FuzzPolicyString(std::string_view input);

// To standard output, since fuzzing shuts the parsers' warnings out.
inline void Require(bool holds, const char* property) {
  if (holds) return;
  std::printf("does not hold: %s\n", property);
  std::fflush(stdout);
  std::abort();
}

}  // namespace trommel::fuzz
