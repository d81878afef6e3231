// Replays the seeds, and every input that ever showed a fault.
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "tests/fuzz/targets.h"

namespace trommel::fuzz {
namespace {

// Returns the number of inputs. A fault aborts.
size_t Replay(const std::string& name, void (*target)(std::string_view)) {
  size_t inputs = 0;
  for (const auto& entry : std::filesystem::directory_iterator(
           TROMMEL_CORPUS_DIRECTORY "/" + name)) {
    std::ifstream file(entry.path(), std::ios::binary);
    // Of its exact size, so that a sanitizer sees a read past the end.
    std::vector<char> bytes(entry.file_size());
    EXPECT_TRUE(file.read(bytes.data(), bytes.size())) << entry.path();
    target({bytes.data(), bytes.size()});
    ++inputs;
  }
  return inputs;
}

TEST(FuzzCorpus, BlocksShowNoFault) {
  EXPECT_GT(Replay("block", FuzzBlock), 0);
}

TEST(FuzzCorpus, DatabaseFilesShowNoFault) {
  EXPECT_GT(Replay("database_file", FuzzDatabaseFile), 0);
}

TEST(FuzzCorpus, FilterFilesShowNoFault) {
  EXPECT_GT(Replay("filter_file", FuzzFilterFile), 0);
}

TEST(FuzzCorpus, KeyFilesShowNoFault) {
  EXPECT_GT(Replay("key_file", FuzzKeyFile), 0);
}

TEST(FuzzCorpus, PolicyStringsShowNoFault) {
  EXPECT_GT(Replay("policy_string", FuzzPolicyString), 0);
}

}  // namespace
}  // namespace trommel::fuzz
