// The one exception that Trommel throws, apart from std::bad_alloc.
#pragma once

#include <stdexcept>

namespace trommel {

// A bad parameter, a damaged file, a full table or an incompatible pair. The
// message names the cause.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace trommel
