#!/usr/bin/env bash
# Measures sccbench beside its peers, and prints the tables of docs/performance.md.
# Usage: scripts/bench-peers.sh [--reading] [VARIABLES...] [GRAPH_FILE...]   (default: 10000 1000000 10000000)
# The default takes about 20 minutes, 2 GB of disk and 12 GB of memory. Run nothing else meanwhile.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

install_packages cadical cryptominisat
build_release --features peers
make_work_folder
inputs=()
if [[ ${1:-} == --reading ]]; then
  inputs+=("$1")
  shift
fi
(($#)) || set -- 10000 1000000 10000000
for argument in "$@"; do
  if [[ $argument =~ ^[0-9]+$ ]]; then
    generate_workloads "$work/$argument" "$argument"
    inputs+=("$work/$argument")
  else
    inputs+=("$(realpath "$argument")")
  fi
done
sync
in_checkout cargo bench --quiet --locked --features peers --bench peers -- "${inputs[@]}"
