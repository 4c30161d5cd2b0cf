#!/usr/bin/env bash
# Written by `toyvm bundle`. Gradescope runs this once, when it builds the autograder.
set -euo pipefail

# The assignment file, then the options for `toyvm grade`.
arguments=(@ARGUMENTS@)

fail() {
  printf 'setup.sh: %s\n' "$@" >&2
  exit 1
}

here=$(dirname -- "${BASH_SOURCE[0]}")
[ -f "$here/${arguments[0]}" ] || here=/autograder/source
CDPATH='' cd -- "$here"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

install_rust() {
  if ! command -v cc >/dev/null || ! command -v curl >/dev/null; then
    apt-get update
    DEBIAN_FRONTEND=noninteractive apt-get install --yes build-essential ca-certificates curl
  fi
  curl --proto '=https' --fail --silent --show-error https://sh.rustup.rs |
    sh -s -- -y --profile minimal --no-modify-path
}

build_toyvm() {
  local manifest
  tar -xzf toyvm.tar.gz -C "$scratch" || fail "toyvm.tar.gz is damaged; make it again, and bundle again"
  for manifest in "$scratch"/Cargo.toml "$scratch"/*/Cargo.toml; do
    [ ! -f "$manifest" ] || break
  done
  [ -f "$manifest" ] || fail "toyvm.tar.gz has no Cargo.toml at its top; give --toyvm an archive of toyvm's sources"
  PATH="$PATH:${CARGO_HOME:-${HOME:-/root}/.cargo}/bin"
  command -v cargo >/dev/null || install_rust ||
    fail "cannot install Rust, for the reason above; try again, or give --toyvm an executable"
  cargo build --release --locked --no-default-features --bin toyvm \
    --manifest-path "$manifest" --target-dir "$scratch/built" ||
    fail "cannot build toyvm, for the reason above; give --toyvm other sources, or an executable"
  cp "$scratch/built/release/toyvm" toyvm
}

[ ! -f toyvm.tar.gz ] || build_toyvm

chmod +x toyvm
./toyvm --version || fail \
  "toyvm does not start here, on $(uname -m) with $(getconf GNU_LIBC_VERSION 2>/dev/null || echo 'no glibc')." \
  "If a GLIBC version is missing above, choose a newer base image in the autograder's settings." \
  "Or bundle again, and give --toyvm a .tar.gz of toyvm's sources, which are then built here."

# A mistake should show now, to the teacher, and not later to the first student.
: >"$scratch/empty.txt"
./toyvm grade "${arguments[@]}" "$scratch/empty.txt" --format gradescope >/dev/null ||
  fail "this toyvm cannot grade the assignment, for the reason above; bundle it with a newer one"
