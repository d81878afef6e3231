// Registers the plugin when its library is loaded, as by LD_PRELOAD.
#include "trommel/c.h"

namespace trommel::plugin {
namespace {

[[maybe_unused]] const int kAutoloaded = trommel_register();

}  // namespace
}  // namespace trommel::plugin
