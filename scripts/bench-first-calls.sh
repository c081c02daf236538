#!/usr/bin/env bash
# Prints the table of docs/measuring.md: what a run reports, over the true time of a first call.
# It takes 12 minutes or more. Run nothing else meanwhile.
# Usage: scripts/bench-first-calls.sh [RUNS]   (for each family and size; 21 by default)
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

in_checkout cargo bench --quiet --locked --bench first_calls -- "$@"
