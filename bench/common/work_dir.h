// The one directory that a benchmark writes to and removes.
#pragma once

#include <string>
#include <string_view>

namespace trommel::bench {

struct Workspace {
  // Where to make the directory. Empty means TMPDIR, or /tmp.
  std::string parent;
  bool keep = false;
};

// A new directory with a name of its own, so that nothing in it is the user's.
// While it exists, SIGINT, SIGTERM and SIGHUP wait for it to be removed.
class WorkDir {
 public:
  explicit WorkDir(const Workspace& workspace);
  ~WorkDir();
  WorkDir(const WorkDir&) = delete;
  WorkDir& operator=(const WorkDir&) = delete;

  // The absolute path of `name` inside it.
  std::string PathOf(std::string_view name) const;

  // Frees the space of `name` early, unless the directory is to be kept.
  void Discard(std::string_view name) const;

  // Writes its files to the disk. A direct read of a page that is not there yet
  // would wait for its write.
  void Sync() const;

  // Whether its file system can read past the page cache.
  bool HasDirectIo() const;

 private:
  std::string path_;
  bool keep_;
};

bool Interrupted();

// Long loops call this, so that a signal unwinds the stack to the WorkDir.
void ThrowIfInterrupted();

}  // namespace trommel::bench
