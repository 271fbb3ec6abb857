"""Snakemake does not start without a cache that it can write in, so `kmp init` warns of that."""

import os

from kmp.cli import main


def test_a_cache_that_snakemake_cannot_write_in_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    main(["init", str(tmp_path / "a")])
    assert "Set XDG_CACHE_HOME" not in capsys.readouterr().out

    # Taking the permission away would not do, because root may write anywhere.
    monkeypatch.setattr(os, "access", lambda path, _: path != tmp_path)
    main(["init", str(tmp_path / "b")])
    assert capsys.readouterr().out.count("Set XDG_CACHE_HOME") == 1
