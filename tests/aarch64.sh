#!/usr/bin/env bash
# Make the reference study's tables on an emulated 64-bit ARM processor, and compare their bits.
# Needs Debian 12 on x86-64. It downloads into a temporary folder, and installs nothing.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
command -v apt-get >/dev/null || { echo "aarch64.sh: this needs Debian's apt-get." >&2; exit 1; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"

# unpack ARCHITECTURE PACKAGE...: those and all that they need, into a folder of that name.
unpack() {
    local apt=$work/apt-$1
    mkdir -p "$apt/lists/partial" "$apt/cache/archives/partial" && touch "$apt/status"
    local options=(-qq -o "Dir::State::Lists=$apt/lists" -o "Dir::State::status=$apt/status"
        -o "Dir::Cache=$apt/cache" -o "APT::Architecture=$1" -o "APT::Architectures::=$1")
    apt-get "${options[@]}" update
    apt-get "${options[@]}" install --download-only --no-install-recommends "${@:2}"
    for package in "$apt"/cache/archives/*.deb; do dpkg --extract "$package" "$work/$1"; done
}
unpack arm64 python3.11 libstdc++6
unpack amd64 qemu-user-static

"$root/run" python -m pip install --quiet --disable-pip-version-check --no-compile \
    --target "$work/packages" --constraint "$root/requirements.lock" \
    --python-version 3.11 --only-binary :all: --platform manylinux2014_aarch64 \
    --platform manylinux_2_27_aarch64 --platform manylinux_2_28_aarch64 \
    numba numpy scipy pandas pydantic pyyaml platformdirs tqdm

env -i PYTHONPATH="$work/packages:$root/src:$root/tests" \
    NUMBA_CACHE_DIR="$work" OPENBLAS_NUM_THREADS=1 \
    "$work/amd64/usr/bin/qemu-aarch64-static" -cpu neoverse-n1 -L "$work/arm64" \
    "$work/arm64/usr/bin/python3.11" "$root/tests/helpers/reference_in_one_process.py"
