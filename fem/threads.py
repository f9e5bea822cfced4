"""A second core for the two halves of a large job."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor


def usable_cores() -> int:
    """The cores that this process may use, within the limit that OMP_NUM_THREADS sets."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return min(cores, int(limit)) if limit.isdecimal() and int(limit) > 0 else cores


class Threads:
    """Does two things that share no output: at once with two threads, or else in turn, to the same bits."""

    def __init__(self, threads: int = 1) -> None:
        # The thread starts on first use, and ends with this object.
        self._second = ThreadPoolExecutor(1, "quayfem") if threads > 1 else None

    def both(self, one: Callable[[], object], other: Callable[[], object]) -> None:
        """Call both. They run side by side only in compiled kernels, which let go of the interpreter."""
        if self._second is None:
            one()
            other()
            return
        pending = self._second.submit(other)
        try:
            one()
        finally:
            pending.result()


ONE_THREAD = Threads()
