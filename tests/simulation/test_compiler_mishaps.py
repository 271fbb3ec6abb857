"""A damaged or unwritable cache of machine code stops no work, and a disabled compiler is named."""

import os
import resource
import subprocess
import sys

import pytest

from kmp.simulation.compiled import machine_code
from kmp.simulation.compiled.jit import entry_point


def double(x):
    return 2 * x


@pytest.fixture
def had_to_compile(tmp_path, monkeypatch):
    """A function that runs `double` as the kernel is run, and says whether it had to be compiled.

    The machine code is cached in tmp_path/kmp.
    """
    monkeypatch.setattr(machine_code.numba.config, "CACHE_DIR", str(tmp_path))

    def run():
        function = entry_point(double)
        assert function(21) == 42
        return not function.stats.cache_hits

    return run


def emptied(code):
    return b""


def truncated(code):
    return code[:-9]


def with_one_bit_flipped(code):
    damaged = bytearray(code)
    damaged[len(code) // 2] ^= 1
    return damaged


@pytest.mark.parametrize("damage", [emptied, truncated, with_one_bit_flipped])
def test_damaged_machine_code_is_made_again(had_to_compile, tmp_path, damage):
    assert had_to_compile()
    assert not had_to_compile()

    (path,) = tmp_path.glob("kmp/*")
    path.write_bytes(damage(path.read_bytes()))
    assert had_to_compile()
    assert not had_to_compile()


def test_the_work_goes_on_when_the_cache_has_no_room(had_to_compile, tmp_path):
    soft_limit, hard_limit = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, hard_limit))  # bytes in any one file
    try:
        was_compiled = had_to_compile()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, (soft_limit, hard_limit))
    assert was_compiled
    assert not list(tmp_path.glob("kmp/*"))


def test_the_work_goes_on_when_a_file_stands_in_the_caches_place(had_to_compile, tmp_path):
    (tmp_path / "kmp").touch()
    assert had_to_compile()
    assert had_to_compile()


def test_a_disabled_compiler_is_named():
    program = (
        "import kmp; kmp.simulate(kmp.Chain([1]), kmp.Start.fixed(1), [1], realisations=2, seed=1)"
    )
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True)
    assert done.stderr.strip().endswith(b"the kernel exists only compiled: unset it")
