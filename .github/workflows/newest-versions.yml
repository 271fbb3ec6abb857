name: Newest versions

on:
  schedule:
    - cron: "17 5 * * 1" # weekly; a minor version of Snakemake appears about every three weeks
  workflow_dispatch:

permissions:
  contents: read

jobs:
  reproduce-and-test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: tests/versions.sh newest
