#!/usr/bin/env bash
# tests/versions.sh [oldest] [newest]: leave the lock aside, and take the oldest or the newest
# version of every dependency that pyproject.toml allows. By default it does both, in turn.
#
# Each environment must reproduce the reference study bit for bit, and pass the quick and slow
# tests. The oldest versions have wheels for Python 3.11, so run them on that.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
[ $# -gt 0 ] || set -- oldest newest

for end in "$@"; do
    case $end in
    oldest) resolution=lowest-direct ;;
    newest) resolution=highest ;;
    *) echo "versions.sh: $end is no end of the range: write oldest or newest." >&2; exit 2 ;;
    esac
    venv=$work/$end
    install=(./run uv pip install --quiet --python "$venv/bin/python")
    ./run uv venv --quiet "$venv"
    "${install[@]}" --resolution "$resolution" --editable ".[xarray]"
    "${install[@]}" hypothesis import-linter pytest pytest-xdist sympy
    # The oldest matplotlib calls functions that a later pyparsing warns of.
    [ "$end" = newest ] || "${install[@]}" "pyparsing<3.3"

    echo "The $end versions:"
    ./run uv pip freeze --quiet --python "$venv/bin/python" --exclude-editable
    PATH=$venv/bin:$PATH snakemake --cores all reproduce
    PATH=$venv/bin:$PATH pytest -q -m "not install and not slurm"
done
