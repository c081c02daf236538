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

# Cargo judges freshness by file times. So the baseline has a target folder of its own, and its
# files are stamped with the present time, not that of their commit.
baseline=$target/perf-gate
rm -rf "$baseline/source"
mkdir -p "$baseline/source"
git -C "$root" archive "$commit" | tar -x -m -C "$baseline/source"
cargo build --quiet --release --locked --manifest-path "$baseline/source/Cargo.toml" \
  --bin sccbench --target-dir "$baseline/target" || fail "cannot build $commit"
build_release || fail "cannot build the work tree"

exec "$sccbench" gate --baseline "$baseline/target/release/sccbench" "$@"
