name: Newest Snakemake

on:
  schedule:
    - cron: "17 5 * * 1" # weekly; a minor version appears about every three weeks
  workflow_dispatch:

permissions:
  contents: read

jobs:
  workflow-tests:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: tests/snakemakes.sh newest
