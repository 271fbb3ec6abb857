"""A build makes the paper's own figures before any others."""

import pytest

from kmp.study.plan import read_plan

from helpers.studies import new_checkout, small, snakemake


@pytest.mark.slow
def test_the_papers_figures_come_first_and_the_console_says_so(tmp_path):
    config = small({"build": ["picture", "fig2"]})
    config["experiments"]["chain"] = config["experiments"]["trial"] | {"nu": [2]}
    config["figures"]["fig2"] = {"kind": "profile", "experiment": "chain"}
    folder = new_checkout(tmp_path, config)
    console = snakemake(folder, cores=1)
    assert console.count("The paper's figures are ready: figures/fig2.png.") == 1

    shard_of_picture, *_ = read_plan([folder / "config.yaml"]).shards.values()
    fig2_drawn = (folder / "figures/fig2.png").stat().st_mtime
    picture_simulated = (folder / shard_of_picture.path).stat().st_mtime
    assert fig2_drawn < picture_simulated
