// Registers the plugin when its library is loaded, as by LD_PRELOAD.
#include "trommel/c.h"

// Has a name, so that a static link can ask for it with -u.
extern "C" {
int trommel_autoload = trommel_register();
}
