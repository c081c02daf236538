name: Performance gate

on: pull_request

permissions:
  contents: read

jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          # The checkout is the pull request merged into its base, which is then its first parent.
          fetch-depth: 2
      - name: Gate against the base branch
        run: scripts/perf-gate.sh HEAD^1 instances --budget 2m --markdown "$GITHUB_STEP_SUMMARY" --json gate.json
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: gate
          path: gate.json
