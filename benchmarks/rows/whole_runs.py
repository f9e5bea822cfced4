"""What the user waits for, from the command to the report."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any
from unittest import mock

import fem
from benchmarks.bench import MAIN_EXAMPLE, Bench, Figure
from benchmarks.measuring import timed_run, warm_up
from fem.analysis.recording.recorder import Recorder
from fem.errors import AnalysisError
from fem.results.report import write_report


def output(bench: Bench) -> Iterator[Figure]:
    """The share of results and report in the time of the main example."""
    model = fem.load_model(
        MAIN_EXAMPLE, {"accuracy": "draft"} | bench.sized({}, {"stages.quake.duration": 1})
    )
    folder, recording = bench.folder / "results", _Stopwatch()
    warm_up(model, folder)
    with ExitStack() as patches:
        for name in ("__init__", "row", "frame", "finish", "__exit__"):
            patches.enter_context(mock.patch.object(Recorder, name, recording.round(getattr(Recorder, name))))
        run = timed_run(model, folder)
    report = _Stopwatch()
    report.round(write_report)(folder)
    whole = run + report.seconds
    basis = f"histories and fields {recording.seconds:.2g} s, report {report.seconds:.2g} s, of {whole:.3g} s"
    share = 100 * (recording.seconds + report.seconds) / whole
    yield Figure("Main example: results and report", share, "%", basis, at_most=20)


def start_up(bench: Bench) -> Iterator[Figure]:
    """The command's start: its help, a small model, and the first run ever."""
    took = statistics.median(_command(bench, "--help") for _ in range(5))
    yield Figure("`quayfem --help`", took, "s", "median of 5", at_most=0.4)
    (bench.folder / "small.toml").write_text(bench.wall(2_500).to_toml())
    # The berth calls every kernel: joints, pore water and yielding.
    berth = fem.load_model(MAIN_EXAMPLE, {"stages.quake.duration": 0.1, "accuracy": "draft"})
    (bench.folder / "berth.toml").write_text(berth.to_toml())
    run = ("run", "--overwrite", "--no-report", "--threads", "1")
    cold, warm = (_command(bench, *run, "berth.toml") for _ in range(2))
    basis = f"the berth's first run took {cold:.3g} s, and its second {warm:.3g} s"
    yield Figure("Compiling, in the first run ever", cold - warm, "s", basis, at_most=60)
    took = statistics.median(_command(bench, *run, "small.toml") for _ in range(3))
    reported = _command(bench, "run", "--overwrite", "small.toml")
    basis = f"the dry wall at 2,500 unknowns, 1,200 steps, median of 3; {reported:.2g} s with the report"
    yield Figure("A small model, with a warm cache", took, "s", basis, at_most=4)


def _command(bench: Bench, *arguments: str) -> float:
    """The wall time of the installed command, whose kernel cache starts empty."""
    command = [Path(sys.executable).with_name("quayfem"), *arguments]
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(bench.folder / "kernels")}
    started = time.perf_counter()
    done = subprocess.run(
        command, cwd=bench.folder, env=environment, capture_output=True, text=True, check=False
    )
    if done.returncode:
        raise AnalysisError(f"quayfem {' '.join(arguments)} failed: {done.stderr[-600:]}")
    return time.perf_counter() - started


class _Stopwatch:
    """Adds up the time spent in some functions, none of which calls another."""

    seconds = 0.0

    def round(self, function: Callable[..., Any]) -> Callable[..., Any]:
        def timed(*arguments: Any, **keys: Any) -> Any:
            started = time.perf_counter()
            try:
                return function(*arguments, **keys)
            finally:
                self.seconds += time.perf_counter() - started

        return timed
