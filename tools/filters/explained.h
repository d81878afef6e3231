// Adds to an error what the layers below do not know: which file it is about,
// and what the user can do when memory runs out.
#pragma once

#include <new>
#include <stdexcept>
#include <string>
#include <string_view>

#include "tools/common/error.h"

namespace trommel::tools {

template <typename Work>
auto Explained(const std::string& subject, Work work) {
  try {
    return work();
  } catch (const std::runtime_error& error) {
    throw Error(subject + ": " + error.what());
  }
}

// `need` goes on from "out of memory", and names a way out.
template <typename Work>
auto WithinMemory(const std::string& subject, std::string_view need,
                  Work work) {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    throw Error(subject + ": out of memory " + std::string(need));
  }
}

}  // namespace trommel::tools
