#include "tools/common/error.h"

#include <cerrno>
#include <string>
#include <system_error>

namespace trommel::tools {

Error SystemError(std::string_view path, std::string_view action) {
  const std::string cause = std::generic_category().message(errno);
  return Error{std::string(path) + ": cannot " + std::string(action) + ": " +
               cause};
}

}  // namespace trommel::tools
