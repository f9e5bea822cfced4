"""Choose verification cases, and run them on the local cores."""

import multiprocessing
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from fem.errors import InputError
from fem.threads import usable_cores
from fem.verification.case import Case, Outcome, all_cases


@dataclass(frozen=True)
class Verdict:
    """What came of a case. `failure` says why it has no checks, and `seconds` is processor time."""

    name: str
    outcome: Outcome
    seconds: float
    failure: str | None = None

    @property
    def holds(self) -> bool:
        """Whether the case ran, and every check is within its tolerance."""
        return self.failure is None and all(check.holds for check in self.outcome.checks)


def chosen_cases(names: Sequence[str]) -> list[Case]:
    """The cases with these names or subjects; without any, all."""
    cases = all_cases()
    known = {case.name for case in cases} | {case.subject for case in cases}
    if unknown := [name for name in names if name not in known]:
        subjects = ", ".join(dict.fromkeys(case.subject for case in cases))
        raise InputError(
            f"there is no case or subject {unknown[0]!r}; the subjects are {subjects}, "
            "and `quayfem verify --list` names the cases"
        )
    return [case for case in cases if not names or case.name in names or case.subject in names]


def examine(case: Case) -> Verdict:
    """Run one case. A case that raises, or that checks nothing, has failed."""
    started = time.process_time()
    try:
        with threadpool_limits(1):
            outcome = case.run()
        failure = None if outcome.checks else "the case made no check"
    except Exception as error:
        outcome = Outcome([])
        failure = f"{type(error).__name__}: {error}"
    return Verdict(case.name, outcome, time.process_time() - started, failure)


def examine_all(cases: Sequence[Case], workers: int | None = None) -> Iterator[Verdict]:
    """The verdicts as they come, from one process for each core unless `workers` says otherwise."""
    workers = min(workers or usable_cores(), len(cases))
    if workers <= 1:
        yield from map(examine, cases)
        return
    # A forked child would inherit gmsh's and the libraries' threads in an unknown state.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))
    try:
        names = {pool.submit(_examine_named, case.name): case.name for case in cases}
        for future in as_completed(names):
            try:
                yield future.result()
            except BrokenProcessPool:
                cause = "a worker process died; run with --workers 1 to find the case that kills it"
                yield Verdict(names[future], Outcome([]), 0.0, cause)
    finally:
        pool.shutdown(cancel_futures=True)


def _examine_named(name: str) -> Verdict:
    return examine(next(case for case in all_cases() if case.name == name))
