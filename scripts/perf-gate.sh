#!/usr/bin/env bash
# Builds a git revision, and gates the work tree against it.
# Usage: scripts/perf-gate.sh REF [PATH... [GATE_FLAG...]]   (default PATH: instances)
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

(($#)) || fail "usage: $0 REF [PATH... [GATE_FLAG...]]"
commit=$(git -C "$root" rev-parse --verify --quiet "$1^{commit}") || fail "no such revision: $1"
shift
[[ ${1:---} != --* ]] || set -- "$root/instances" "$@"

# This variable would replace the same flag in .cargo/config.toml.
[[ ! -v RUSTFLAGS ]] || RUSTFLAGS+=" -C llvm-args=-align-all-functions=6"
build_release || fail "cannot build the work tree"

# Cargo judges freshness by file times, so the baseline has a target folder of its own. That starts
# as a copy, to spare building the dependencies twice, and is then cleaned of the project's own code.
baseline=$target/perf-gate
rm -rf "$baseline/source"
mkdir -p "$baseline/source" "$baseline/target"
[[ -d $baseline/target/release ]] || cp -pR "$target/release" "$baseline/target"
git -C "$root" archive "$commit" | tar -x -C "$baseline/source"
of_baseline=(--quiet --release --locked --manifest-path "$baseline/source/Cargo.toml" --target-dir "$baseline/target")
in_checkout cargo clean "${of_baseline[@]}" --package sccbench
in_checkout cargo build "${of_baseline[@]}" --bin sccbench || fail "cannot build $commit"

exec "$sccbench" gate --baseline "$baseline/target/release/sccbench" "$@"
