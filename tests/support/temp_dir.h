// A directory that lasts as long as a test.
#pragma once

#include <string>
#include <string_view>

namespace trommel::test {

// Made empty under TMPDIR, and removed with all that it holds.
class TempDir {
 public:
  TempDir();
  ~TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;

  const std::string& path() const { return path_; }
  // The path of `name` inside it.
  std::string operator/(std::string_view name) const;

 private:
  std::string path_;
};

}  // namespace trommel::test
