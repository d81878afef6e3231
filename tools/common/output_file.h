// Output files that appear whole or not at all.
#pragma once

#include <string>
#include <string_view>

namespace trommel::tools {

// Creates or replaces `path` durably, or throws Error and leaves it as it was.
// Keeps an old file's permissions and follows symbolic links. "-" is standard
// output; that, a pipe and a device are simply written to.
void WriteFile(const std::string& path, std::string_view contents);

// Throws now what WriteFile would throw after the work has been done.
void CheckWritable(const std::string& path);

// Whether `path` is "-" or another name of standard output.
bool IsStandardOutput(const std::string& path);

// Whether both exist and are one file.
bool IsSameFile(const std::string& path, const std::string& other_path);

}  // namespace trommel::tools
