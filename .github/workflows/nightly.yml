name: Nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:
    inputs:
      budget:
        description: Seconds that each shard searches for, at most 5400
        default: "1800"

permissions:
  contents: read

# Each night starts from the cache that the one before it saved.
concurrency:
  group: nightly-${{ github.ref }}

jobs:
  search:
    runs-on: ubuntu-latest
    # Room for a budget of 90 minutes, with the installation and the report.
    timeout-minutes: 120
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: actions/cache/restore@v5
        with:
          path: .loopcheck
          key: nightly-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: nightly-
      - name: Search
        run: make nightly ARGS="--seed $SEED --out reports/runs/shard-$SHARD"
        env:
          BUDGET: ${{ inputs.budget }}
          SHARD: ${{ matrix.shard }}
          # Different for every night, attempt and shard.
          SEED: ${{ github.run_id }}${{ github.run_attempt }}${{ matrix.shard }}
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: shard-${{ matrix.shard }}
          path: reports/runs/shard-*/
          overwrite: true
          retention-days: 7

  merge:
    needs: search
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: actions/cache/restore@v5
        with:
          path: .loopcheck
          key: nightly-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: nightly-
      - uses: actions/download-artifact@v7
        with:
          pattern: shard-*
          path: reports/runs
          merge-multiple: true
      - name: Merge the shards, and add them to the cache
        run: make merge
      - name: Job summary
        if: always()
        run: cat reports/runs/night/summary.md >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: night
          path: reports/runs/night
          overwrite: true
      - uses: actions/cache/save@v5
        if: always()
        with:
          path: .loopcheck
          key: nightly-${{ github.run_id }}-${{ github.run_attempt }}
