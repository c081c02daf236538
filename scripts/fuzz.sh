#!/usr/bin/env bash
# Fuzzes every reader. Needs a C++ compiler for libFuzzer; stable Rust will do.
# Usage: scripts/fuzz.sh [SECONDS]   (default 600)
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

install_crate cargo-fuzz 0.13.2
cd "$root"
mkdir -p fuzz/corpus/readers
cargo fuzz run --sanitizer none --debug-assertions readers fuzz/corpus/readers tests/fixtures/inputs instances -- \
  -max_total_time="${1:-600}" -max_len=2048 -timeout=20
