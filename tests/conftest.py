import gc
import os
from collections import defaultdict
from itertools import count
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).parent.parent

os.environ["MPLBACKEND"] = "agg"
os.environ["PYTHONPATH"] = str(ROOT / "src")  # for the commands that tests start
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # they start a thousand Pythons
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already share out the cores
gc.set_threshold(100_000)

settings.register_profile("seeded", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    cases = defaultdict(count)
    for item in items:
        marker = item.get_closest_marker("slow_but_one_in")
        if marker and next(cases[item.function]) % marker.args[0]:
            item.add_marker("slow")


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty working directory."""
    monkeypatch.chdir(tmp_path)
    return tmp_path
