"""`kmp.plots.save` writes the same bytes each time, at the path that the user meant."""

import matplotlib.pyplot as plt
import pytest

import kmp
from kmp import Chain, Start
from kmp.run import Run

from helpers import stages

BATHS = (0.5, 1.5)
START = Start.fixed(1)


@pytest.fixture(scope="module")
def tables():
    runs = []
    for nu in (2, 3):
        run = Run(
            Chain([nu] * 2, BATHS),
            START,
            (0.5, 1, 2),
            seed=1,
            pairs=True,
            histogram=True,
            first_averaged=0,
            higher_moments=True,
        )
        runs.append(stages.joined({"nu": nu}, run, realisations=100))
    return kmp.Tables(runs)


@pytest.fixture(scope="module", params=["pdf", "svg", "png"])
def saved_twice(request, tables, tmp_path_factory):
    """The bytes of two files, for each of which the same figure was drawn afresh."""
    folder = tmp_path_factory.mktemp("saved")
    contents = []
    for name in ("a", "b"):
        path = folder / f"{name}.{request.param}"
        kmp.plots.save(kmp.plots.overview(tables), path)
        plt.close("all")
        contents.append(path.read_bytes())
    return contents


@pytest.mark.xdist_group("saved_twice")
def test_a_saved_figure_repeats_its_bytes(saved_twice):
    first, second = saved_twice
    assert first == second
    # Two files that are written in the same second would hide a date, so look for one.
    assert b"Date" not in first[:2000] + first[-5000:]


@pytest.mark.xdist_group("saved_twice")
def test_a_saved_figure_has_no_type_3_font(saved_twice):
    first, _ = saved_twice
    assert b"/Type3" not in first


def test_a_link_in_the_home_folder_is_written_through(here, monkeypatch):
    monkeypatch.setenv("HOME", str(here / "home"))
    measured = kmp.simulate(Chain([2] * 3, BATHS), START, [0, 1, 2], realisations=100, seed=1)
    measured.save("~/run.npz")
    link = here / "home/link.png"
    link.symlink_to(here / "paper.png")

    kmp.plots.save(kmp.plots.profile("~/run.npz"), "~/link.png")
    plt.close("all")
    assert link.is_symlink()
    assert (here / "paper.png").stat().st_size > 0
    assert not (here / "~").exists()
