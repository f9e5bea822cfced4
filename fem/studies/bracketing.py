"""The search of `[find]`, on places 0, 1, 2 ... that run from the leanest design to the safest."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from fem.studies.rows import Row

# Runs the numbered cases at a place and an accuracy.
Run = Callable[[int, str, Sequence[int]], list[Row]]

# A new mesh at each value makes a response scatter. A rise counts if it is over this share of the
# response, and of the limit.
_SCATTER = 0.05


class Stopped(Exception):
    """A case was lost or refused, so it neither passes nor fails."""

    def __init__(self, row: Row) -> None:
        super().__init__(row.summary.get("error", ""))
        self.row = row


class Bracketing:
    """Finds the first place at which every case is `met`.

    Attributes:
        trials: the rows by case number, for each accuracy and place that was tried.
    """

    def __init__(self, run: Run, places: int, cases: int) -> None:
        self._run = run
        self._last = places - 1
        self._every = range(1, cases + 1)
        self.trials: dict[tuple[str, int], dict[int, Row]] = {}

    def search(self, accuracy: str) -> int | None:
        """Try both ends and halve the bracket. If neither end passes, the middle is tried too."""

        def passes(place: int) -> bool:
            return self._passes(place, accuracy, self._every)

        is_safe_at_last = passes(self._last)
        if passes(0):
            return 0
        if is_safe_at_last:
            return _halved(passes, 0, self._last)
        middle = self._last // 2
        return _halved(passes, 0, middle) if passes(middle) else None

    def confirm(self, place: int, rough: str, fine: str) -> int | None:
        """Move the answer of a `rough` search to where it holds at the `fine` accuracy, which costs more.

        The governing case alone finds the new bracket. Then all the others must pass at its upper end.
        """
        suspect = self.worst(rough, place).number
        failing = -1
        start = place
        if not self._passes(place, fine, [suspect]):
            failing = place
            start = self._forecast(place, rough, fine)

        def passes(tried: int) -> bool:
            return self._passes(tried, fine, [suspect])

        while (found := _first_passing(passes, failing, start, self._last)) is not None:
            if self._passes(found, fine, self._every):
                return found
            suspect = self.worst(fine, found).number
            failing = found
            start = found + 1
        return None

    def worst(self, accuracy: str, place: int) -> Row:
        """The most critical of the cases that were run there."""
        return max(self.trials[accuracy, place].values(), key=lambda row: row.severity)

    def reversal(self) -> tuple[Row, Row] | None:
        """The worst rows of two places, of which the safer does worse; None if there are no such places."""
        for accuracy in dict.fromkeys(accuracy for accuracy, _ in self.trials):
            places = sorted(place for each, place in self.trials if each == accuracy)
            for leaner, safer in pairwise(self.trials[accuracy, place] for place in places):
                both = leaner.keys() & safer.keys()
                if not both or any(
                    rows[n].status in ("lost", "refused") for rows in (leaner, safer) for n in both
                ):
                    continue
                before, after = (
                    max((rows[n] for n in both), key=lambda row: row.severity) for rows in (leaner, safer)
                )
                has_risen = after.usage > before.usage + _SCATTER * max(before.usage, 1)
                if has_risen or (before.verdict == "met" and after.verdict != "met"):
                    return before, after
        return None

    def _passes(self, place: int, accuracy: str, numbers: Sequence[int]) -> bool:
        rows = self.trials.get((accuracy, place), {})
        if missing := [number for number in numbers if number not in rows]:
            rows |= {row.number: row for row in self._run(place, accuracy, missing)}
            self.trials[accuracy, place] = rows
        for row in rows.values():
            if row.status in ("lost", "refused"):
                raise Stopped(row)
        return all(row.verdict == "met" for row in rows.values())

    def _forecast(self, place: int, rough: str, fine: str) -> int:
        """The first place that would pass, if the finer mesh added the same share to what fails here."""
        suspect = self.worst(fine, place)
        refined = suspect.governing
        if refined is None or not math.isfinite(refined.usage):
            return place + 1
        drafts = {each: rows[suspect.number] for (level, each), rows in self.trials.items() if level == rough}
        usages = {
            each: row.measures[refined.name].usage
            for each, row in drafts.items()
            if refined.name in row.measures
        }
        known = sorted(each for each, usage in usages.items() if 0 < usage < math.inf)
        if place not in known:
            return place + 1
        later = np.arange(place + 1, self._last + 1)
        rough_usage = np.exp(np.interp(later, known, np.log([usages[each] for each in known])))
        return int(min(later[rough_usage * refined.usage / usages[place] <= 1], default=self._last))


def _halved(passes: Callable[[int], bool], failing: int, passing: int) -> int:
    while passing - failing > 1:
        middle = (failing + passing) // 2
        if passes(middle):
            passing = middle
        else:
            failing = middle
    return passing


def _first_passing(passes: Callable[[int], bool], failing: int, start: int, last: int) -> int | None:
    """Beyond `failing`, in strides that double from a good guess at `start`."""
    passing = None
    place = min(start, last)
    stride = 1
    while failing < place and (passing is None or place < passing):
        if passes(place):
            passing = place
            place = max(place - stride, failing + 1)
        else:
            failing = place
            place = min(place + stride, last)
        stride *= 2
    return None if passing is None else _halved(passes, failing, passing)
