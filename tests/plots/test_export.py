"""The build's figures take the look that they are given, and their bytes can be reproduced."""

from matplotlib.colors import to_hex

import kmp
from kmp.plots.common.export import export


def test_the_look_reaches_the_figure(sweep):
    main, strip = kmp.plots.curve(
        sweep,
        "bath_difference",
        "correlation",
        size=(5, 4),
        colours=["gold", "#123456"],
        xlim=(0, None),
        ylim=(0.01, 9),
        xlabel="$x",
        ylabel="mine",
        panels={"b": {"ylim": (-7, 7)}},
    )

    assert tuple(main.figure.get_size_inches()) == (5, 4)
    colours = [to_hex(points.lines[0].get_color()) for points in main.containers]
    assert colours == ["#ffd700", "#123456"]

    assert main.get_ylim() == (0.01, 9)
    assert strip.get_ylim() == (-7, 7)
    assert main.get_xlim()[0] == 0
    assert main.get_xscale() == "linear"

    assert main.get_ylabel() == "mine"
    assert main.get_xlabel() == ""
    assert strip.get_xlabel() == "$x"


def test_a_format_does_not_depend_on_which_others_are_saved(build, tmp_path):
    _, tables = build()
    for names in (["a.pdf", "a.svg", "a.png"], ["b.png"]):
        paths = [tmp_path / name for name in names]
        export(lambda: kmp.plots.spread(tables), paths, preview=tmp_path / "p.png")
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()
