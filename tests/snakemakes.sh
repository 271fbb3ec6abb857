#!/usr/bin/env bash
# tests/snakemakes.sh [oldest] [newest]: run the workflow's tests on those ends of the range of
# Snakemake's versions that pyproject.toml allows. By default, on both.
set -euo pipefail
cd "$(dirname "$0")/.."

range=$(sed -n 's/^ *"\(snakemake>=.*\)",$/\1/p' pyproject.toml)
oldest=${range%,*}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
[ $# -gt 0 ] || set -- oldest newest

for end in "$@"; do
    case $end in
    oldest) wanted=${oldest/>=/==} ;;
    newest) wanted=$range ;;
    *) echo "snakemakes.sh: $end is no end of the range: write oldest or newest." >&2; exit 2 ;;
    esac
    python=$work/$end/bin/python
    ./run uv venv --quiet "$work/$end"
    ./run uv pip install --quiet --python "$python" --requirement requirements.lock --editable .
    ./run uv pip install --quiet --python "$python" --upgrade-package snakemake "$wanted"
    echo "The $end Snakemake: $("$python" -m snakemake --version)"
    "$python" -m pytest -q -m "not install and not slurm" \
        tests/test_{workflow,conventions,own_rules,freshness,interruptions,source_edits,released,snakemake_versions,cluster}.py
done
