"""Nothing of the user's shell, notebook or matplotlib settings changes what a build delivers."""

import os

import pytest

from helpers.studies import deliverables, new_study, small, snakemake

HOSTILE_ENVIRONMENT = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "NUMBA_DISABLE_JIT": "1",
    "NUMBA_OPT": "0",
    "TQDM_ASCII": "1",
    "PYTHONWARNINGS": "error::UserWarning",
    "PYTHONHASHSEED": "7",
    "PYTHONIOENCODING": "ascii",
    "PYTHONUTF8": "0",
    "PYTHONCOERCECLOCALE": "0",
    "LC_ALL": "C",
    "TZ": "Asia/Tokyo",
    "SOURCE_DATE_EPOCH": "soon",
}


@pytest.mark.slow
def test_a_build_in_hostile_surroundings_has_the_same_bytes(tmp_path):
    # This title is not ASCII, and makes the figure's job print a warning.
    config = small({"formats": ["pdf", "png"]})
    config["figures"]["picture"] |= {"title": "温度", "colours": ["teal"]}
    plain = new_study(tmp_path / "plain", config)
    assert "Warning: picture: its fonts lack 温度" in snakemake(plain)

    # The same study, with Windows' line ends, a matplotlibrc, and a style that is not UTF-8.
    hostile = new_study(tmp_path / "hostile", config)
    text = (hostile / "config.yaml").read_bytes()
    (hostile / "config.yaml").write_bytes(text.replace(b"\n", b"\r\n"))
    (hostile / "matplotlibrc").write_text("font.size: 30\nsavefig.bbox: tight\n")
    (tmp_path / "mpl/stylelib").mkdir(parents=True)
    (tmp_path / "mpl/stylelib/mine.mplstyle").write_bytes(b"# caf\xe9")
    environment = os.environ | HOSTILE_ENVIRONMENT | {"MPLCONFIGDIR": str(tmp_path / "mpl")}

    assert "Traceback" not in snakemake(hostile, env=environment)
    assert deliverables(hostile) == deliverables(plain)
