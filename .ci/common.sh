# shellcheck shell=bash
# Sourced by every stage: strict mode, the repository's root, shared builds.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
work=$PWD/build-ci
mkdir -p "$work"

# grocksdb's C wrappers compile much faster unoptimised.
export CGO_CFLAGS=-O0

need() { tools/scripts/install-packages "$@"; }

# Lists the project's files, committed or not, that match these patterns.
project_files() { git ls-files --cached --others --exclude-standard -- "$@"; }

# Runs ctest in a build directory, with further arguments.
run_tests() {
  ctest --test-dir "$1" --output-on-failure --no-tests=error --timeout 600 \
    --parallel "${CTEST_PARALLEL_LEVEL:-$(nproc)}" "${@:2}"
}

# Brings these targets of the build that tests/run makes up to date.
build_release() {
  need build test
  tools/scripts/build build-tests -DTROMMEL_WERROR=ON "$@"
}

# Usage: build_sanitized DIRECTORY SANITIZERS [-DOPTION=VALUE]... [TARGET]...
build_sanitized() {
  need build test sanitize
  # RocksDB may lack the type information that the vptr check reads.
  local flags="-O1 -gline-tables-only -fno-omit-frame-pointer -fsanitize=$2"
  flags+=" -fno-sanitize=vptr -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS"
  CC=clang CXX=clang++ tools/scripts/build "$1" -DTROMMEL_WERROR=ON \
    -DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS="$flags" -DCMAKE_CXX_FLAGS="$flags" \
    "${@:3}"
}

# One build serves the sanitized suite and the fuzzers.
build_fuzzable() {
  build_sanitized "$work/sanitizers" address,undefined,fuzzer-no-link \
    -DTROMMEL_FUZZ=ON "$@"
}

# Usage: run_emulated DIRECTORY SET EMULATOR [ARGUMENT]...
# Runs the conformance suite and the golden files' tests on an emulated CPU, and
# checks that SET is the instruction set that Trommel chooses there, and that it
# builds the same bytes as this CPU.
run_emulated() {
  TROMMEL_SIMD=avx512 "${@:3}" "$1/bin/trommel_golden_test" 2>&1 |
    tee "$work/emulated.log"
  grep "of this CPU; using $2" "$work/emulated.log"
  build_release trommel_golden_test
  build-tests/bin/trommel_golden_test | grep '^built ' >"$work/built-here.log"
  grep '^built ' "$work/emulated.log" | diff "$work/built-here.log" -
  "${@:3}" "$1/bin/trommel_block_test"
}

# Usage: unpack_arm64 DIRECTORY PACKAGE...
# Unpacks Debian's arm64 packages, once, with an apt that has a state of its own,
# so that the machine gains no foreign architecture.
unpack_arm64() {
  [[ ! -e $1/.complete ]] || return 0
  local package apt=(apt-get -q -o APT::Architecture=arm64 -o APT::Architectures=arm64
    -o Dir::State="$1/apt" -o Dir::State::status=/dev/null -o Dir::Cache="$1/apt")
  mkdir -p "$1/apt/lists/partial"
  "${apt[@]}" update
  (cd "$1/apt" && "${apt[@]}" download "${@:2}")
  for package in "$1"/apt/*.deb; do dpkg-deb --extract "$package" "$1"; done
  touch "$1/.complete"
}

# Usage: snapshot DIRECTORY
# Commits the working tree, as it is, to a repository of its own.
snapshot() {
  mkdir "$1"
  project_files . | xargs -d '\n' cp --parents --no-dereference -t "$1"
  git -C "$1" init -q -b main
  git -C "$1" add -A
  git -C "$1" -c user.name=ci -c user.email= commit -q -m Snapshot
}

# Lets all of Cargo's projects share their compiled dependencies.
use_cargo() {
  need lint
  export CARGO_TARGET_DIR=$work/cargo CARGO_PROFILE_DEV_DEBUG=0 CARGO_INCREMENTAL=0
}
