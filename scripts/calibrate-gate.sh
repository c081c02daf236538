#!/usr/bin/env bash
# Measures how often the gate is right on this machine, and prints the table of docs/ci.md.
# Usage: scripts/calibrate-gate.sh [RUNS]   (default 100: about 30 minutes). Run nothing else meanwhile.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

runs=${1:-100}
few=$(((runs + 9) / 10))
install_packages valgrind
make_work_folder
cd "$work"

# Links the program with its functions in random orders, as old-$1-N and new-$1-N. It takes LLD,
# which is Rust's default linker on x86-64 Linux.
link_layouts() {
  local run side seed=0
  for ((run = 0; run < few; run++)); do
    for side in old new; do
      in_checkout cargo rustc --quiet --release --locked --bin sccbench -- \
        -C "link-arg=-Wl,--shuffle-sections=.text*=$((++seed))"
      cp "$target/release/sccbench" "$side-$1-$run"
    done
  done
}
RUSTFLAGS='' link_layouts unaligned
link_layouts aligned

build_release --example slowed
generate_workloads five 2000
for seed in {1..99}; do
  "$sccbench" generate random --variables $((500 + 5 * seed)) --seed "$seed" --out "hundred/$seed.cnf"
done
"$sccbench" generate random --variables 777 --out hundred/marked.cnf
# The slowed example takes its slowdown from its file name.
for name in time-{0,6,7,8,10} one-{0,100} work-{0,2}; do
  cp "$target/release/examples/slowed" "$name"
done
cp "$sccbench" copy

# Arguments: TITLE RUNS, then those of the gate, in which @ stands for the number of the run. The last
# column is the range of the estimates for tarjan-iterative, which is the algorithm that gets slowed.
row() {
  local run start status arguments=("${@:3}")
  for ((run = 0; run < $2; run++)); do
    start=$EPOCHREALTIME status=0
    "$sccbench" gate "${arguments[@]//@/$run}" --json result.json >result.txt 2>&1 || status=$?
    ((status == 0 || status == 4)) || fail "the gate exited $status: $(cat result.txt)"
    echo "$status $start $EPOCHREALTIME $(grep -c ^INCONCLUSIVE result.txt)" \
      "$(grep -m 1 -A 5 '"algorithm": "tarjan-iterative"' result.json | sed -n 's/.*"change": \(.*\),/\1/p')"
  done | awk -v title="$1" '
    { failed += $1 == 4; unsure += $4; seconds = $3 - $2; total += seconds
      if (seconds > longest) longest = seconds
      if (NR == 1 || $5 < low) low = $5
      if (NR == 1 || $5 > high) high = $5 }
    END { printf "| %s | %d | %d | %d | %.1f s | %.1f s | %+.2f%% to %+.2f%% |\n",
      title, NR, failed, unsure, total / NR, longest, 100 * low, 100 * high }'
}

# Copies memory for a random part of a second, rests as long, and so on while the flag file exists.
burst() {
  while [[ -e $work/loaded ]]; do
    timeout "0.$((RANDOM % 9 + 1))" dd if=/dev/zero of=/dev/null bs=16M status=none || true
    sleep "0.$((RANDOM % 9 + 1))"
  done
}

echo "| candidate | runs | exit 4 | inconclusive | mean time | longest | estimates |"
echo "|---|---:|---:|---:|---:|---:|---:|"
row "the same build" "$runs" five --baseline copy
touch loaded
for ((core = 0; core < $(nproc); core++)); do
  burst &
done
row "the same build, bursty load on every core" "$runs" five --baseline copy
row "10% slower, bursty load on every core" "$few" five --baseline time-0 --candidate time-10
rm loaded
wait
row "10% slower" "$runs" five --baseline time-0 --candidate time-10
for percent in 8 7 6; do
  row "$percent% slower" "$few" five --baseline time-0 --candidate "time-$percent"
done
row "one instance of 100 twice as slow" "$few" hundred --baseline one-0 --candidate one-100 --algorithms tarjan-iterative,hybrid
ln -s "$root/instances" instances
for kind in aligned unaligned; do
  row "the same code in another order, $kind" "$few" instances --baseline "old-$kind-@" --candidate "new-$kind-@"
done
counted=(--metric instructions --threshold 1%)
row "instructions: the same code in another order" "$few" instances --baseline "old-unaligned-@" --candidate "new-unaligned-@" "${counted[@]}"
row "instructions: 2% more" "$few" five --baseline work-0 --candidate work-2 "${counted[@]}"
