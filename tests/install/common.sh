# shellcheck shell=bash
# Sourced by the checks: strict mode, and a scratch directory to work in.
set -euxo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# Usage: run_application NAME [CMAKE OPTION]...
# Builds app/ in the directory NAME and runs its programs, which write their
# databases there.
run_application() {
  local program
  cmake -S "$here/app" -B "$1" -G Ninja --no-warn-unused-cli -DTROMMEL_WERROR=ON "${@:2}"
  cmake --build "$1" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
  for program in "$1"/use_*; do "$program" "$1"; done
}

# Usage: run_commands PREFIX DATABASE
run_commands() {
  "$1/bin/trommel" inspect "$2" | grep ribbon
  "$1/bin/trommel" verify "$2"
  "$1/bin/trommel-bench" --keys 20000 --lookups 2000
  "$1/bin/trommel-db-bench" --policy trommel:10 --num=20000
}

# Usage: use_pkg_config PREFIX
# Sets what the manual asks for, for a prefix outside the system's.
use_pkg_config() {
  PKG_CONFIG_PATH=$(find "$1" -name pkgconfig)
  LD_LIBRARY_PATH=$(dirname "$PKG_CONFIG_PATH")
  export PKG_CONFIG_PATH LD_LIBRARY_PATH
}

# Usage: first_block LANGUAGE MARKDOWN_FILE
first_block() {
  awk -v fence="\`\`\`$1" 'inside && /^```/ { exit } inside; $0 == fence { inside = 1 }' "$2"
}
