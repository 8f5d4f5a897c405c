# Long searches for bugs. A job that finds one fails, and keeps the input as an artifact.
name: Nightly

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  pokediff:
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - run: rustup update stable
      - uses: Swatinem/rust-cache@v2
      # The shards share the run's id as their seed, so no two of them test the same case.
      - run: >-
          cargo run --locked --release --bin pokediff --
          --seed ${{ github.run_id }} --shard ${{ matrix.shard }}/${{ strategy.job-total }} --time 1800
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: pokediff-failures-${{ matrix.shard }}
          path: pokediff-failures

  fuzz:
    strategy:
      fail-fast: false
      matrix:
        target: [parse, format, check, differential, pasted, editor]
    runs-on: ubuntu-latest
    timeout-minutes: 75
    env:
      RUSTUP_TOOLCHAIN: nightly
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install nightly --profile minimal
      - run: cargo install --locked cargo-fuzz
      - name: Continue from the inputs that earlier nights found
        uses: actions/cache@v4
        with:
          path: fuzz/corpus
          key: fuzz-${{ matrix.target }}-${{ github.run_id }}
          restore-keys: fuzz-${{ matrix.target }}-
      - run: scripts/fuzz ${{ matrix.target }} 1800
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: fuzz-artifacts-${{ matrix.target }}
          path: fuzz/artifacts
