"""How fast is kmp here? Run: ./run python benchmarks/speed.py

The programs compared ("rivals") take turns and each keeps its best time, because a shared machine's
speed drifts. An event is one exchange across a bond. docs/performance.md holds the current results.
"""

import argparse
import os
import platform
import re
import resource
import shutil
import subprocess
import sys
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
from printing import print_heading, print_row
from timing import best, seconds_taken, unpack

# With --against, a worker imports this file with an earlier commit's kmp. So import only what every
# release has.
import kmp
from kmp.study import scaffold

IS_X86 = platform.machine() == "x86_64"
HAS_AVX2 = IS_X86 and get_host_cpu_features().get("avx2")
# These settings hold numba to AVX2, even on a processor that has AVX-512.
AVX2 = {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""}
BATHS = (0.5, 1.5)
SAMPLE_TIMES = 101  # time 0, and then 100 more, as many as baseline.c samples


class Case(NamedTuple):
    """A chain of equal cells between the paper's baths, whose bonds fire at the rate nu."""

    cells: int
    nu: int
    duration: float
    realisations: int
    exchanged: int = 1  # k, the pairs of degrees of freedom that each side brings to an exchange

    @property
    def events(self) -> float:
        """The mean number of events in one realisation."""
        return (self.cells + 1) * self.nu * self.duration

    def __str__(self) -> str:
        parts = ["1 cell" if self.cells == 1 else f"{self.cells} cells", f"nu = {self.nu}"]
        if self.exchanged > 1:
            parts.append(f"k = {self.exchanged}")
        parts.append(f"duration {self.duration:g}")
        return ", ".join(parts)


CASES = (
    Case(cells=9, nu=2**15, duration=100, realisations=64),
    Case(cells=1, nu=512, duration=5, realisations=2**16),
    Case(cells=9, nu=16, duration=100, realisations=2**14),
    Case(cells=101, nu=64, duration=500, realisations=64),
    Case(cells=1, nu=1, duration=5, realisations=2**21),
)
MANY_PAIRS = (
    Case(cells=9, nu=64, duration=100, realisations=2**11, exchanged=64),
    Case(cells=3, nu=64, duration=100, realisations=2**12, exchanged=64),
    Case(cells=9, nu=64, duration=100, realisations=2**10, exchanged=8),
    Case(cells=9, nu=4, duration=1600, realisations=2**10, exchanged=2),
)
TINY = Case(cells=1, nu=1, duration=1, realisations=2)  # enough to have the kernel compiled


def time_kmp(case: Case, threads: int = 1, **options: bool) -> float:
    """Nanoseconds per event of `kmp.simulate`, statistics included."""
    # Older commits lack `exchanged`, so it is passed only where it is needed.
    chain_options = {"exchanged": case.exchanged} if case.exchanged > 1 else {}
    chain = kmp.Chain([case.nu] * case.cells, baths=BATHS, rate=case.nu, **chain_options)
    start = kmp.Start.equilibrium(1) if case.cells == 1 else kmp.Start.fixed(0)
    times = np.linspace(0, case.duration, SAMPLE_TIMES)
    simulate = partial(
        kmp.simulate, realisations=case.realisations, seed=1, threads=threads, progress=False
    )
    seconds = seconds_taken(simulate, chain, start, times, **options)
    return 1e9 * seconds / (case.realisations * case.events)


def time_c(program: Path, case: Case) -> float:
    """Nanoseconds per event as baseline.c reports them. Being slow, it runs fewer realisations."""
    realisations = max(case.realisations // 32, 1)
    command = [program, case.cells, case.nu, case.duration, realisations, case.exchanged]
    output = subprocess.check_output([str(part) for part in command], text=True)
    return float(output.rpartition("ns_per_event=")[2])


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    # On Linux, `getrusage` would count what the parent process held.
    (kilobytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(kilobytes) / 1024


def package_path() -> Path:
    """Where this process found kmp."""
    return Path(kmp.__file__)


@contextmanager
def worker(**settings: str) -> Iterator[Callable[..., Any]]:
    """Start a process with these environment variables. Yield `call`, to run functions there."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:

        def call(function: Callable[..., Any], *arguments: Any) -> Any:
            return pool.submit(function, *arguments).result()

        call(set_environment, settings)
        yield call


def set_environment(settings: dict[str, str]) -> None:
    os.environ.update(settings)


def against_c(folder: Path, cases: Sequence[Case], turns: int) -> None:
    """Print kmp's speed over baseline.c's, with kmp compiled for this processor and for AVX2."""
    program = folder / "baseline"
    source = Path(__file__).with_name("baseline.c")
    this_processor = "-march=native" if IS_X86 else "-mcpu=native"
    subprocess.run(["cc", "-O3", this_processor, source, "-o", program, "-lm"], check=True)

    avx2_settings = AVX2 if HAS_AVX2 else {}
    with worker() as native, worker(**avx2_settings) as avx2:
        native(time_kmp, TINY)
        avx2(time_kmp, TINY)
        print_heading("case", "C, ns/event", "kmp, ns/event", "kmp over C", "AVX2 path over C")
        for case in cases:
            rivals = [
                partial(time_c, program, case),
                partial(native, time_kmp, case),
                partial(avx2, time_kmp, case),
            ]
            c_ns, native_ns, avx2_ns = best(rivals, turns)
            native_gain = f"{c_ns / native_ns:.1f}x"
            avx2_gain = f"{c_ns / avx2_ns:.1f}x" if HAS_AVX2 else "no AVX2 here"
            print_row(case, f"{c_ns:.1f}", f"{native_ns:.2f}", native_gain, avx2_gain)


def first_call(folder: Path) -> None:
    """Time two new processes. The first finds numba's cache empty, and fills it for the second."""
    for how in ("with compilation", "from the cache"):
        with worker(NUMBA_CACHE_DIR=str(folder)) as fresh:
            print(f"First call: {seconds_taken(fresh, time_kmp, TINY):.1f} s {how}.")


def against_commit(folder: Path, commit: str, turns: int) -> None:
    """Print kmp's speed over a commit's. A median of many short runs is good to a few per cent."""
    settings_by_title: dict[str, dict[str, str]] = {"this processor's path": {}}
    if HAS_AVX2:
        settings_by_title["the AVX2 path"] = AVX2

    with ExitStack() as stack:

        def start_workers() -> list[Callable[..., Any]]:
            return [
                stack.enter_context(worker(**settings)) for settings in settings_by_title.values()
            ]

        new_workers = start_workers()
        sys.path.insert(0, str(unpack(commit, folder) / "src"))  # A new process inherits this.
        old_workers = start_workers()
        assert old_workers[0](package_path).is_relative_to(folder)
        assert not new_workers[0](package_path).is_relative_to(folder)

        print_heading(f"speed over that of {commit}", *settings_by_title)
        for case in CASES:
            short = shortened(case)
            medians = []
            for old, new in zip(old_workers, new_workers, strict=True):
                ratios = [old(time_kmp, short) / new(time_kmp, short) for _ in range(turns)]
                medians.append(f"{np.median(ratios):.2f}")
            print_row(short, *medians)


def shortened(case: Case) -> Case:
    """A quicker case, with fewer realisations. At nu = 2^15 there are few, so cut the duration."""
    duration = 1 if case.nu == 2**15 else case.duration
    return case._replace(duration=duration, realisations=max(case.realisations // 16, 64))


def scaling_with_the_chain(turns: int) -> None:
    """Print an event's cost as nu and the length vary, always with 8,000 events between samples."""
    events = 8000 * (SAMPLE_TIMES - 1)
    shapes = [(9, 2**15), (9, 1), (9, 16), (9, 512), (9, 2**20), (101, 2**15), (1001, 2**15)]
    cases = [
        Case(cells, nu, duration=events / (cells + 1) / nu, realisations=256)
        for cells, nu in shapes
    ]
    costs = best([partial(time_kmp, case) for case in cases], turns)
    print_heading("cells", "nu", "cost of an event, relative to the first row")
    for case, cost in zip(cases, costs, strict=True):
        print_row(case.cells, case.nu, f"{cost / costs[0]:.2f}")


def scaling_with_realisations_and_threads(turns: int) -> None:
    small = Case(cells=9, nu=64, duration=100, realisations=2048)
    large = small._replace(realisations=10 * small.realisations)
    # Each has a process of its own, so that its peak memory is its own too.
    with worker() as small_worker, worker() as large_worker:
        rivals = [partial(small_worker, time_kmp, small), partial(large_worker, time_kmp, large)]
        small_ns, large_ns = best(rivals, turns)
        small_megabytes = small_worker(peak_megabytes)
        large_megabytes = large_worker(peak_megabytes)

    # Threads get many short turns, because a fair timing needs both cores idle at once.
    brief = Case(cells=9, nu=2**15, duration=1, realisations=1024)
    rivals = [partial(time_kmp, brief, threads=1), partial(time_kmp, brief, threads=2)]
    one_thread_ns, two_threads_ns = best(rivals, 5 * turns)

    print_heading("change", "effect")
    change = "ten times the realisations"
    print_row(change, f"{10 * large_ns / small_ns:.1f} times the time")
    print_row(change, f"peak memory from {small_megabytes:.0f} to {large_megabytes:.0f} MB")
    print_row("two threads", f"{one_thread_ns / two_threads_ns:.2f} times as fast")


def simulating_higher_moments(turns: int) -> None:
    print_heading("case", "time with higher_moments over time without")
    for case in CASES:
        if case.cells >= 30:  # The option is for short chains.
            continue
        rivals = [
            partial(time_kmp, case, higher_moments=True),
            partial(time_kmp, case, higher_moments=False),
        ]
        with_ns, without_ns = best(rivals, turns)
        print_row(case, f"{with_ns / without_ns:.2f}")


def solving_higher_moments(turns: int) -> None:
    print_heading("degree 4, nu = 8", "101 times, to ten relaxation times", "stationary")
    start = kmp.Start.fixed(0)
    for cells in (9, 30):
        chain = kmp.Chain([8] * cells, baths=BATHS, rate=8)
        times = np.linspace(0, 10 * kmp.theory.relaxation_time(chain), SAMPLE_TIMES)
        rivals = [
            partial(seconds_taken, kmp.solve, chain, start, times, higher_moments=True),
            partial(seconds_taken, kmp.stationary, chain, higher_moments=True),
        ]
        in_time, stationary = best(rivals, turns)
        print_row(f"{cells} cells", f"{in_time:.2f} s", f"{stationary:.2f} s")


def pipeline(folder: Path, turns: int) -> None:
    """Time a build of Fig. 2 that has eight simulation jobs, on one core and on two."""
    scaffold.create(folder)
    overrides = "experiments={chain: {nu: 32768, realisations: 4096, max_events: null}}"

    def build(cores: int) -> None:
        shutil.rmtree(folder / "results", ignore_errors=True)
        snakemake = [sys.executable, "-m", "snakemake", f"-c{cores}"]
        command = [*snakemake, "--config", "build=fig2", overrides]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)

    time_kmp(TINY)  # This compiles the kernel, outside the timings.
    one, two = best([partial(seconds_taken, build, cores) for cores in (1, 2)], turns)
    print(f"snakemake: {one:.0f} s on one core, {two:.0f} s on two: {one / two:.2f} times as fast.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only see that the first table works")
    parser.add_argument("--pipeline", type=int, metavar="TURNS", help="time snakemake instead")
    parser.add_argument("--against", metavar="COMMIT", help="time that commit's kernel instead")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if options.pipeline:
            pipeline(folder, turns=options.pipeline)
        elif options.against:
            against_commit(folder, options.against, turns=60)
        elif options.quick:
            against_c(folder, [Case(cells=9, nu=16, duration=100, realisations=256)], turns=1)
        else:
            against_c(folder, CASES + MANY_PAIRS, turns=5)
            first_call(folder)
            scaling_with_the_chain(turns=5)
            scaling_with_realisations_and_threads(turns=5)
            simulating_higher_moments(turns=5)
            solving_higher_moments(turns=2)


if __name__ == "__main__":
    main()
