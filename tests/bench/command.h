// Runs the benchmarks as a user would.
#pragma once

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>
#include <sstream>
#include <string>
#include <vector>

#include "tests/tools/run_program.h"

namespace trommel::test {

// `arguments` is split at spaces.
inline ProgramResult RunWords(const std::string& program,
                              const std::string& arguments,
                              const std::string& input = {}) {
  std::vector<std::string> command = {program};
  std::istringstream words(arguments);
  for (std::string word; words >> word;) command.push_back(word);
  return RunProgram(command, input);
}

inline nlohmann::json JsonOf(const ProgramResult& result) {
  EXPECT_EQ(result.exit_code, 0) << result.err;
  return nlohmann::json::parse(result.out);
}

inline double Number(const nlohmann::json& result, const char* field) {
  return result.at(field).get<double>();
}

inline testing::AssertionResult Holds(const std::string& text,
                                      const std::string& part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "no '" << part << "' in: " << text;
}

inline void ExpectFailure(const ProgramResult& result, int exit_code,
                          const std::string& message) {
  EXPECT_EQ(result.exit_code, exit_code) << message;
  EXPECT_TRUE(Holds(result.err, message));
}

inline ProgramResult RunBench(const std::string& arguments,
                              const std::string& input = {}) {
  return RunWords(TROMMEL_BENCH_PATH, arguments, input);
}

}  // namespace trommel::test
