"""Run tasks on a dask cluster. Importing this needs dask."""

import threading
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from typing import Any
from uuid import uuid4

from distributed import Client, WorkerPlugin, get_worker

from fem.errors import InputError
from fem.studies.case_runner import CaseRunner
from fem.studies.task import Summary, Task
from fem.studies.workers import Outcome

_CONNECTING_SECONDS = 10
# Python catches warnings for a whole process, so two cases at once could each get the other's.
_ONE_CASE_AT_A_TIME = threading.Lock()


class _Runners(WorkerPlugin):  # type: ignore[misc]
    """A runner for each thread of a worker, for as long as one study lasts."""

    def __init__(self) -> None:
        self.by_thread: dict[int, CaseRunner] = {}


def run_on_cluster(tasks: Sequence[Task], scheduler: str) -> Generator[Outcome, None, None]:
    """The outcomes as they come. dask runs a task again if its worker is lost."""
    try:
        client = Client(scheduler, timeout=_CONNECTING_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no dask scheduler answers at {scheduler}: {error}") from None
    study = f"quayfem-{uuid4().hex}"
    with client:
        client.register_plugin(_Runners(), name=study)
        try:
            window = max(4 * sum(client.nthreads().values()), 64)
            yield from _drain(client.get_executor(pure=False), study, deque(tasks), window)
        finally:
            with suppress(Exception):  # a cluster that is lost has nothing left to free
                client.unregister_worker_plugin(study)


def _drain(pool: Any, study: str, waiting: deque[Task], window: int) -> Iterator[Outcome]:
    """Keep a few tasks in flight, so that memory does not grow with the study."""
    running: dict[Future[Summary], Task] = {}
    while running or waiting:
        while waiting and len(running) < window:
            task = waiting.popleft()
            running[pool.submit(_run_task, study, task)] = task
        # dask marks a future as cancelled when the scheduler is lost, and `wait` would not see that.
        wait(running, timeout=1, return_when=FIRST_COMPLETED)
        for future in [future for future in running if future.done()]:
            if future.cancelled():
                raise ConnectionError("the scheduler was lost; run the study again to carry on")
            yield running.pop(future), future.exception() or future.result()


def _run_task(study: str, task: Task) -> Summary:
    runners: _Runners = get_worker().plugins[study]
    with _ONE_CASE_AT_A_TIME:
        return runners.by_thread.setdefault(threading.get_ident(), CaseRunner()).run(task)
