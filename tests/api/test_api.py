"""The public names: their shapes, their reprs and their refusals; and the command line."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import kmp
from kmp import Chain, Start
from kmp.cli import main

from helpers.studies import ROOT

CHAIN, START, TIMES = Chain([4] * 3, (0.5, 1.5), 4), Start.fixed(0), [0, 1, 2.5, 3]


def simulate(chain=CHAIN, start=START, times=TIMES, **options):
    return kmp.simulate(chain, start, times, **{"realisations": 100, "seed": 1} | options)


def test_shapes_and_short_reprs():
    measured, exact, steady = (
        simulate(pairs=True),
        kmp.solve(CHAIN, START, TIMES),
        kmp.stationary(CHAIN),
    )
    for result in (measured, measured.error, exact):
        assert result.temperature.shape == result.spread.shape == (4, 3)
        assert (result.heat.shape, result.conductivity.shape) == ((4, 4), (4,))
        assert np.array_equal(result.correlation, result.correlation.transpose(0, 2, 1))
    assert (steady.correlation.shape, steady.current.shape) == ((3, 3), (4,))
    long = Chain(range(1, 1001)), Start.fixed(np.arange(1000))
    for each in (measured, measured.error, exact, steady, kmp.tabulate(measured), *long):
        assert len(repr(each)) < 110
    assert eval(repr(CHAIN)) == CHAIN == Chain(np.full(3, 4.0), [0.5, 1.5], 4.0)


def test_the_columns_of_the_tables():
    measured, counts = simulate(), ["realisations", "realisations_requested"]
    for table, keys, quantities in (
        ("cells", ["cell"], ["temperature", "spread"]),
        ("pairs", ["i", "j"], ["correlation"]),
        ("bonds", ["bond"], ["heat"]),
    ):
        values = [q + suffix for q in quantities for suffix in ("", "_error", "_exact")]
        assert list(measured.to_frame(table)) == ["nu", "time", *keys, *values, *counts]
        assert list(kmp.solve(CHAIN, START, TIMES).to_frame(table)) == [
            "nu",
            "time",
            *keys,
            *values[2::3],
        ]
    assert (
        len(measured.to_frame("pairs")) == 12 and len(simulate(pairs=True).to_frame("pairs")) == 24
    )
    assert simulate(Chain([1, 2])).to_frame()["nu"].isna().all()
    assert kmp.stationary(CHAIN).to_frame()["temperature_exact"].tolist() == [0.75, 1, 1.25]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Chain(4), "one value per cell"),
        (lambda: Chain([]), "number of cells"),
        (lambda: Chain([1.5]), "nu is 1.5"),
        (lambda: Chain([True]), "nu is True"),
        (lambda: Chain([1], (1,)), "two temperatures"),
        (lambda: Chain([1], (-1, 1)), "temperature is -1"),
        (lambda: Chain([1], rate=0), "rate is 0"),
        (lambda: Start.fixed(np.nan), "temperature is nan"),
        (lambda: simulate(start=Start.fixed([1, 2])), "2 values for 3 cells"),
        (lambda: simulate(times=[1, 1]), "increasing"),
        (lambda: simulate(times=[-1, 1]), "none below 0"),
        (lambda: simulate(times=5), "times is 5"),
        (lambda: simulate(times=[1e20]), "lower the duration"),
        (lambda: simulate(realisations=1), "realisations is 1"),
        (lambda: simulate(seed=None), "seed is None"),
        (lambda: simulate(threads=0), "threads is 0"),
        (lambda: simulate(Chain([1] * 4000), times=range(99), pairs=True), "pairs=False"),
        (lambda: kmp.sample(CHAIN, START, TIMES, realisations=1e12, seed=1), "realisations is"),
        (lambda: simulate().to_frame("cell"), "one of cells"),
        (lambda: kmp.stationary(Chain([1, 2])), "give its start too"),
        (lambda: kmp.stationary(CHAIN, bath_correlation=[1, 2, 3]), "bath_correlation is"),
        (lambda: kmp.tabulate(simulate(), simulate()), "different nu"),
        (lambda: kmp.tabulate(simulate(Chain([1, 2])), simulate(Chain([2, 1]))), "by itself"),
        (lambda: simulate(average_from=3), "two sample times"),
        (lambda: simulate(average_from=-1), "average_from is -1"),
        (lambda: simulate(average_from=1, realisations=4), "from 8"),
        (lambda: simulate().averaged, "give average_from"),
        (lambda: simulate().to_frame("cells_averaged"), "give average_from"),
        (lambda: kmp.verify(kmp.solve(CHAIN, START, TIMES)), "no measured values"),
        (lambda: kmp.Measurement.load(__file__), "written by Measurement.save"),
        (lambda: kmp.load("nowhere"), "no finished experiment"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises((ValueError, FileNotFoundError), match=words):
        call()


def test_every_public_name_is_documented():
    manual = "".join(path.read_text() for path in ROOT.glob("docs/*.md"))
    for module in (kmp, kmp.theory, kmp.plots):
        for name in module.__all__:
            assert getattr(module, name).__doc__ and name in manual, name


@pytest.mark.parametrize(
    ("file", "line"),
    [
        ("model.py", ""),
        ("theory/heat.py", "import kmp.simulation.work"),
        ("simulation/sums.py", "import kmp.theory.heat"),
        ("tables/runs.py", "import kmp.study.paths"),
        ("config/section.py", "import kmp.config.schema"),
    ],
)
def test_the_linter_refuses_an_import_that_points_up_or_in_a_circle(tmp_path, file, line):
    shutil.copytree(ROOT / "src", tmp_path / "src")
    with (tmp_path / "src/kmp" / file).open("a") as stream:
        stream.write(line)
    command = [Path(sys.executable).with_name("lint-imports"), "--config", ROOT / "pyproject.toml"]
    done = subprocess.run([*command, "--no-cache"], cwd=tmp_path / "src", capture_output=True)
    assert (b"BROKEN" in done.stdout) == bool(line) == bool(done.returncode)


def test_init_overwrites_nothing_and_plan_simulates_nothing(here, capsys):
    main(["init", "my study"])
    files = sorted(here.rglob("*"))
    main(["plan", "my study", "--scale", "paper"])
    assert "1,000,000,000" in capsys.readouterr().out and sorted(here.rglob("*")) == files

    (here / "my study/config.yaml").unlink()
    with pytest.raises(SystemExit, match="Snakefile exists, so nothing was written"):
        main(["init", "my study"])
    with pytest.raises(SystemExit, match=r"config\.yaml: No such file"):
        main(["plan", "my study"])


@pytest.mark.parametrize("option", ["--help", "--version"])
def test_help_and_version_import_nothing_slow(option):
    program = f"import kmp.cli; kmp.cli.main([{option!r}])"
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-c", program],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "kmp" in done.stdout and "numpy" not in done.stderr and "pydantic" not in done.stderr
