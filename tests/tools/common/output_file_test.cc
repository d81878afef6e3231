#include "tools/common/output_file.h"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/stat.h>

#include <filesystem>

#include "tests/support/temp_dir.h"
#include "tests/tools/files.h"
#include "tools/common/error.h"
#include "tools/common/file_descriptor.h"

namespace trommel::tools {
namespace {

TEST(WriteFile, ReplacesAFileAndKeepsItsPermissions) {
  const test::TempDir directory;
  const std::string path =
      test::PutFile(directory / "out", "a longer old text");
  ASSERT_EQ(chmod(path.c_str(), 0640), 0);
  WriteFile(path, "new");
  EXPECT_EQ(test::GetFile(path), "new");
  EXPECT_EQ(std::filesystem::status(path).permissions(),
            std::filesystem::perms{0640});
  EXPECT_EQ(test::NamesIn(directory.path()), std::set<std::string>{"out"});
}

TEST(WriteFile, FollowsALinkWhetherOrNotItsTargetExists) {
  const test::TempDir directory;
  std::filesystem::create_symlink("target", directory / "link");
  for (const char* contents : {"first", "second"}) {
    WriteFile(directory / "link", contents);
    EXPECT_TRUE(std::filesystem::is_symlink(directory / "link"));
    EXPECT_EQ(test::GetFile(directory / "target"), contents);
  }
}

TEST(WriteFile, WritesIntoAPipeWithoutReplacingIt) {
  const test::TempDir directory;
  const std::string path = directory / "pipe";
  ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
  const FileDescriptor pipe(open(path.c_str(), O_RDONLY | O_NONBLOCK));
  WriteFile(path, "text");
  std::string received(4, '\0');
  EXPECT_EQ(read(pipe.get(), received.data(), received.size()), 4);
  EXPECT_EQ(received, "text");
  EXPECT_TRUE(std::filesystem::is_fifo(path));
}

TEST(WriteFile, RefusesWhatCannotBeAFile) {
  const test::TempDir directory;
  std::filesystem::create_symlink("loop", directory / "loop");
  for (const std::string& path : {directory.path(), directory / "missing/out",
                                  directory / "loop", std::string()}) {
    EXPECT_THROW(CheckWritable(path), Error) << path;
    EXPECT_THROW(WriteFile(path, "text"), Error) << path;
  }
  EXPECT_EQ(test::NamesIn(directory.path()), std::set<std::string>{"loop"});
}

}  // namespace
}  // namespace trommel::tools
