"""How fast is kmp here? Run: ./run python benchmarks/speed.py

Rivals take turns and each keeps its best time, because a shared machine's speed drifts.
docs/performance.md holds the current figures.
"""

import argparse
import os
import platform
import re
import resource
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
from llvmlite.binding import get_host_cpu_features

import kmp
from kmp.study import scaffold

ROOT = Path(__file__).resolve().parent.parent
AVX2 = {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""}
IS_X86 = platform.machine() == "x86_64"
HAS_AVX2 = IS_X86 and get_host_cpu_features().get("avx2")
BATHS = (0.5, 1.5)


class Case(NamedTuple):
    cells: int
    nu: int
    duration: float
    realisations: int
    exchanged: int = 1

    @property
    def events(self) -> float:
        """In one realisation."""
        return (self.cells + 1) * self.nu * self.duration

    def __str__(self) -> str:
        cells, k = f"{self.cells} cell{'s' * (self.cells > 1)}", f", k = {self.exchanged}"
        return f"{cells}, nu = {self.nu}{k * (self.exchanged > 1)}, duration {self.duration:g}"


CASES = (
    Case(9, 2**15, 100, 64),
    Case(1, 512, 5, 2**16),
    Case(9, 16, 100, 2**14),
    Case(101, 64, 500, 64),
    Case(1, 1, 5, 2**21),
)
TINY = Case(1, 1, 1, 2)
MANY_PAIRS = (
    Case(9, 64, 100, 2**11, 64),
    Case(3, 64, 100, 2**12, 64),
    Case(9, 64, 100, 2**10, 8),
    Case(9, 4, 1600, 2**10, 2),
)


def simulate(case: Case, threads: int = 1, **options: bool) -> float:
    """Nanoseconds an event through the public function, statistics included."""
    more = {"exchanged": case.exchanged} if case.exchanged > 1 else {}  # older commits lack it
    chain = kmp.Chain([case.nu] * case.cells, BATHS, case.nu, **more)
    start = kmp.Start.equilibrium(1) if case.cells == 1 else kmp.Start.fixed(0)
    times, count = np.linspace(0, case.duration, 101), case.realisations
    run = partial(kmp.simulate, realisations=count, seed=1, threads=threads, progress=False)
    return 1e9 * seconds(lambda: run(chain, start, times, **options)) / (count * case.events)


def baseline(program: Path, case: Case) -> float:
    """Nanoseconds an event by the C program's own clock."""
    count = max(case.realisations // 32, 1)
    command = [str(part) for part in (program, *case[:3], count, case.exchanged)]
    return float(subprocess.check_output(command, text=True).rpartition("=")[2])


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def peak_megabytes() -> float:
    """On Linux, `getrusage` would count what the parent process held."""
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def best(rivals: Sequence[Callable[[], float]], repeats: int) -> list[float]:
    return np.min([[rival() for rival in rivals] for _ in range(repeats)], axis=0).tolist()


@contextmanager
def worker(**settings: str) -> Iterator[Callable[..., Any]]:
    """Calls functions in a new process with these environment variables."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        pool.submit(set_environment, settings).result()
        yield lambda function, *arguments: pool.submit(function, *arguments).result()


def set_environment(settings: dict[str, str]) -> None:
    os.environ.update(settings)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def against_c(folder: Path, cases: Sequence[Case], repeats: int) -> None:
    program, code = folder / "baseline", Path(__file__).with_name("baseline.c")
    subprocess.run(
        ["cc", "-O3", "-march=native" if IS_X86 else "-mcpu=native", code, "-o", program, "-lm"],
        check=True,
    )
    with worker() as native, worker(**AVX2 if HAS_AVX2 else {}) as avx2:
        for path in (native, avx2):
            path(simulate, TINY)
        heading("case", "C, ns/event", "kmp, ns/event", "kmp over C", "AVX2 path over C")
        for case in cases:
            paths = [partial(path, simulate, case) for path in (native, avx2)]
            c, ours, narrow = best([partial(baseline, program, case), *paths], repeats)
            second = f"{c / narrow:.1f}x" if HAS_AVX2 else "no AVX2 here"
            row(case, f"{c:.1f}", f"{ours:.2f}", f"{c / ours:.1f}x", second)


def first_call(folder: Path) -> None:
    for how in ("with compilation", "from the cache"):
        with worker(NUMBA_CACHE_DIR=str(folder)) as fresh:
            print(f"First call: {seconds(partial(fresh, simulate, TINY)):.1f} s {how}.")


def unpack(revision: str, folder: Path) -> Path:
    folder.mkdir(exist_ok=True)
    archive = subprocess.check_output(["git", "archive", revision], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    return folder


def against_revision(folder: Path, revision: str, repeats: int) -> None:
    paths = {"this processor's path": {}} | ({"the AVX2 path": AVX2} if HAS_AVX2 else {})
    with ExitStack() as stack:
        now = [stack.enter_context(worker(**settings)) for settings in paths.values()]
        sys.path.insert(0, str(unpack(revision, folder) / "src"))  # which a new process inherits
        then = [stack.enter_context(worker(**settings)) for settings in paths.values()]
        assert then[0](source).is_relative_to(folder) and not now[0](source).is_relative_to(folder)
        heading(f"speed over that of {revision}", *paths)
        for case in CASES:  # the median of many short duels, to see a few per cent
            short = case._replace(duration=1) if case.nu == 2**15 else case
            short = short._replace(realisations=max(short.realisations // 16, 64))
            ratios = [
                np.median([old(simulate, short) / new(simulate, short) for _ in range(repeats)])
                for new, old in zip(now, then, strict=True)
            ]
            row(short, *(f"{each:.2f}" for each in ratios))


def source() -> Path:
    return Path(kmp.__file__)


def higher_moments(repeats: int) -> None:
    heading("case", "time with higher_moments over time without")
    for case in (case for case in CASES if case.cells < 30):
        rivals = [partial(simulate, case, higher_moments=wanted) for wanted in (True, False)]
        row(case, f"{np.divide(*best(rivals, repeats)):.2f}")
    heading("degree 4, nu = 8", "101 times, to ten relaxation times", "stationary")
    for cells in (9, 30):
        chain = kmp.Chain([8] * cells, BATHS, 8)
        times = np.linspace(0, 10 * kmp.theory.relaxation_time(chain), 101)
        in_time = partial(kmp.solve, chain, kmp.Start.fixed(0), times, higher_moments=True)
        works = in_time, partial(kmp.stationary, chain, higher_moments=True)
        row(
            f"{cells} cells", *(f"{s:.2f} s" for s in best([partial(seconds, w) for w in works], 2))
        )


def scaling(repeats: int) -> None:
    """Each case has 8,000 events between samples, so that only nu or the length differs."""
    shapes = [(9, nu) for nu in (2**15, 1, 16, 512, 2**20)] + [(101, 2**15), (1001, 2**15)]
    cases = [Case(cells, nu, 8e5 / (cells + 1) / nu, 256) for cells, nu in shapes]
    costs = best([partial(simulate, case) for case in cases], repeats)
    heading("cells", "nu", "cost of an event, relative to the first row")
    for case, cost in zip(cases, costs, strict=True):
        row(case.cells, case.nu, f"{cost / costs[0]:.2f}")

    small, large = Case(9, 64, 100, 2048), Case(9, 64, 100, 20480)
    with worker() as few, worker() as many:
        rivals = partial(few, simulate, small), partial(many, simulate, large)
        one, ten = best(rivals, repeats)
        memory = few(peak_megabytes), many(peak_megabytes)
    # Many short turns, because both cores must be left alone at once.
    turns = [partial(simulate, Case(9, 2**15, 1, 1024), threads) for threads in (1, 2)]
    alone, shared = best(turns, 5 * repeats)
    heading("change", "effect")
    row("ten times the realisations", f"{10 * ten / one:.1f} times the time")
    row("ten times the realisations", f"peak memory from {memory[0]:.0f} to {memory[1]:.0f} MB")
    row("two threads", f"{alone / shared:.2f} times as fast")


def theory(repeats: int) -> None:
    heading("exact solution", "nu = 1", "nu = 64")
    ten_relaxations = np.linspace(0, 10 * 2 * (102 / np.pi) ** 2, 101)
    for title, cells, solve in (
        (
            "101 cells, ten relaxation times",
            101,
            partial(kmp.solve, start=kmp.Start.fixed(0), times=ten_relaxations),
        ),
        ("1,001 cells, stationary", 1001, kmp.stationary),
    ):
        works = [partial(solve, kmp.Chain([nu] * cells, BATHS, nu)) for nu in (1, 64)]
        row(title, *(f"{s:.1f} s" for s in best([partial(seconds, w) for w in works], repeats)))


def pipeline(folder: Path, repeats: int) -> None:
    """Eight of the paper's shards and all that follows them, on one core and on two."""
    scaffold.create(folder)
    work = "experiments={chain: {nu: 32768, realisations: 4096, max_events: null}}"

    def build(cores: int) -> None:
        shutil.rmtree(folder / "results", ignore_errors=True)
        command = [sys.executable, "-m", "snakemake", f"-c{cores}", "--config", "build=fig2", work]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)

    simulate(TINY)  # compile
    one, two = best([partial(seconds, partial(build, cores)) for cores in (1, 2)], repeats)
    print(f"snakemake: {one:.0f} s on one core, {two:.0f} s on two: {one / two:.2f} times as fast.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only see that the first table works")
    parser.add_argument("--pipeline", type=int, metavar="TURNS", help="time snakemake instead")
    parser.add_argument("--against", metavar="COMMIT", help="time that commit's kernel instead")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        if options.pipeline:
            pipeline(Path(folder), options.pipeline)
        elif options.against:
            against_revision(Path(folder), options.against, repeats=60)
        elif options.quick:
            against_c(Path(folder), [Case(9, 16, 100, 256)], repeats=1)
        else:
            against_c(Path(folder), CASES + MANY_PAIRS, repeats=5)
            first_call(Path(folder))
            scaling(repeats=5)
            theory(repeats=3)
            higher_moments(repeats=5)


if __name__ == "__main__":
    main()
