name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest]
        python: ["3.11", "3.12", "3.13"]
        include:
          - {system: ubuntu-24.04-arm, python: "3.13"}
          - {system: macos-latest, python: "3.13"} # Apple silicon
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: requirements.lock
      - name: Lint, reproduce the reference study, install and test
        run: .ci/run

  published-bits:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, ubuntu-24.04-arm, macos-latest]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - name: Build the figures
        run: ./run snakemake --cores all
      - name: Every shard must be a published one, and match
        run: grep '^Reproduced. .* match the published bits.$' results/verified.txt
