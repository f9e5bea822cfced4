"""What a study found, in sentences and tables that the terminal and the report share."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fem.results.design_tables import TextTable
from fem.results.headlines import printed
from fem.studies.governing import RecordSet, doubtful_drafts, nearest_pass, record_sets, worst_rows
from fem.studies.keys import PEAK, Axis, is_number
from fem.studies.rows import Measure, Row
from fem.studies.searching import Search
from fem.studies.study import Study

_JUDGED = ("met", "not met", "too close")
_LEAST_SPAN = 1.15
_FINER = ("design", "final")


class Findings:
    """The rows of a finished study, and its search if it has one.

    Attributes:
        axes: each key that varies, by its column of the table.
        judged: the rows on which the answer rests: all, or those at the value that a search ended on.
    """

    def __init__(self, study: Study, rows: Sequence[Row], search: Search | None = None) -> None:
        self.study = study
        self.rows = rows
        self.search = search
        model = next(row.case.stated for row in rows if row.case.stated)
        self.axes = {key: Axis.of(key, model) for key in (*study.vary, PEAK)}
        self.axes |= {search.axis.key: search.axis} if search else {}
        self.sets = record_sets(study, rows)
        self.judged = rows
        if search:
            last = search.governing
            self.judged = [r for r in rows if last and (r.value, r.accuracy) == (last.value, last.accuracy)]

    @property
    def verdict(self) -> str:
        """`met`, `not met`, `too close`, `failed` or `no limits`, of the study as a whole."""
        if self.search:
            return "failed" if self.search.stopped else "not met" if self.search.found is None else "met"
        verdicts = {row.verdict if row.status == "ok" else "failed" for row in self.rows}
        return next(
            (each for each in ("not met", "failed", "too close", "met") if each in verdicts), "no limits"
        )

    @property
    def varies_intensity(self) -> bool:
        """Motions that match one spectrum differ a little in their peaks, but not in their intensity."""
        peaks = [row.case.labels[PEAK] for row in self.rows if PEAK in row.case.labels]
        return bool(self.study.peaks) or (bool(peaks) and max(peaks) > _LEAST_SPAN * min(peaks))

    @property
    def sentences(self) -> list[str]:
        """The answer first, and then why."""
        return list(self._of_search(self.search) if self.search else self._of_cases())

    def describe(self, labels: Mapping[str, Any]) -> str:
        """How a case or a set differs from the others."""
        words = []
        for key, value in labels.items():
            if key == "polarity":
                words.append("reversed" if value < 0 else "as given")
            elif key == PEAK and is_number(value):
                words.append(f"peak {value / self.axes[key].size:.3g} g")
            elif key in self.axes:
                axis = self.axes[key]
                words.append(f"{axis.words} {axis.shown(value) if is_number(value) else value}")
            else:
                words.append(str(value))
        return ", ".join(words)

    def varied(self, row: Row) -> dict[str, Any]:
        """A case's labels, without a peak that is only its motion's own."""
        sets_peak = self.study.peaks or (self.search and self.search.axis.key == PEAK)
        return {key: value for key, value in row.case.labels.items() if key != PEAK or sets_peak}

    def name(self, row: Row) -> str:
        """A case by its number, with what sets it apart."""
        searched = self.search.axis.key if self.search else None
        labels = {key: value for key, value in self.varied(row).items() if key != searched}
        return f"{row.number} ({self.describe(labels)})" if labels else str(row.number)

    def governing_table(self) -> TextTable | None:
        """The worst case of each limit."""
        worst = worst_rows(self.judged)
        if not worst:
            return None
        rows = []
        named = {}
        for name, row in worst.items():
            measure = row.measures[name]
            sizes = [shown(each, measure) for each in (measure.size, measure.estimate, measure.limit)]
            case = "any" if self._is_alike(measure) else str(row.number)
            named[case] = f"Case {self.name(row)}."
            rows.append([name, *sizes, measure.unit, outcome(measure.verdict), case, row.accuracy])
        failing = {number for number, row in enumerate(rows) if row[5].isupper()}
        title = "Governing cases"
        if self.search and (value := self.judged[0].value) is not None:
            title += f" at {self.search.axis.shown(value)}"
        notes = [text for case, text in named.items() if case != "any" and "(" in text]
        headings = ["", "worst", "estimate", "limit", "", "", "case", "accuracy"]
        return TextTable(title, headings, rows, notes, failing)

    def _is_alike(self, measure: Measure) -> bool:
        """Whether several cases were judged, and all give this, as they do a pseudo-static check."""
        others = [row.measures.get(measure.name) for row in self.judged]
        return len(others) > 1 and all(
            each and math.isclose(each.size, measure.size, rel_tol=1e-3) for each in others
        )

    def set_tables(self) -> Iterator[TextTable]:
        """For each measure, the worst and the mean of each set."""
        for name, row in worst_rows(self.rows).items():
            unit = row.measures[name].unit
            rows = [self._set_row(each, name) for each in self.sets]
            failing = {number for number, cells in enumerate(rows) if cells[-1].isupper()}
            title = name[:1].upper() + name[1:] + (f" ({unit})" if unit else "")
            yield TextTable(
                title, ["set", "cases", "mean", "worst", "estimate", "limit", ""], rows, [], failing
            )

    def _set_row(self, records: RecordSet, name: str) -> list[str]:
        label = self.describe(records.labels) or "all cases"
        ended = sum(row.status == "ok" for row in records.rows)
        count = str(ended) if ended == records.size else f"{ended} of {records.size}"
        worst = records.worst(name)
        stopped = next((row.status.upper() for row in records.rows if row.status != "ok"), None)
        if worst is None:
            return [label, count, "-", "-", "-", "-", stopped or ""]
        sizes = [shown(each, worst) for each in (records.mean(name), worst.size, worst.estimate, worst.limit)]
        # The cases that a search did not run might not have met it.
        is_open = ended < records.size and worst.verdict == "met"
        return [label, count, *sizes, stopped or ("" if is_open else outcome(worst.verdict))]

    def _of_cases(self) -> Iterator[str]:
        rows = self.rows
        verdicts = [row.verdict for row in rows]
        if set(verdicts) & set(_JUDGED):
            close = f"; {count} are too close to tell" if (count := verdicts.count("too close")) else ""
            yield f"{verdicts.count('met')} of {len(rows)} cases meet all limits{close}."
        yield f"{sum(row.status == 'ok' for row in rows)} of {len(rows)} cases ran to their end."
        worst = max((row for row in rows if row.governing), key=lambda row: row.severity, default=None)
        if worst:
            yield f"The worst of those is case {self.name(worst)}: {why(worst)}."
        if (nearest := nearest_pass(rows)) and nearest is not worst and nearest.governing:
            yield f"The one that passes most narrowly is case {self.name(nearest)}: {why(nearest)}."
        rough = [row for row in rows if row.accuracy == "draft"]
        if rough and any(row.accuracy in _FINER for row in rows):
            finer = ", ".join(str(row.number) for row in rows if row.accuracy in _FINER)
            yield f"Cases on a finer mesh: {finer}. The others are drafts, which as a rule move too little."
            if doubtful := [str(row.number) for row in doubtful_drafts(rows)]:
                yield (
                    "NOT CONFIRMED: these cases pass as drafts, but would not if they grew as a repeated one "
                    f'did: {", ".join(doubtful)}. Say refined = "all" to judge them.'
                )
        elif any(row.summary.get("accuracy", {}).get("notes") for row in rough):
            yield "The soil yields, and every case is at draft accuracy, so the error of the mesh is unknown."

    def _of_search(self, search: Search) -> Iterator[str]:
        axis = search.axis
        ends = f"from {axis.shown(min(search.values))} to {axis.shown(max(search.values))}"
        leaner = "smaller" if search.is_least else "larger"
        if search.stopped:
            yield f"The search stopped with no answer: {self._at(search.stopped)}."
        elif search.found is None:
            yield f"NOTHING PASSES: no {axis.words} that was tried, {ends}, lets every case meet the limits."
        else:
            yield (
                f"The {'least' if search.is_least else 'greatest'} {axis.words} at which every case meets "
                f"the limits is {axis.shown(search.found)}, at {search.accuracy} accuracy."
            )
        if search.beyond:
            yield f"The next {leaner} value does not pass: {self._at(search.beyond)}."
        elif search.found is not None:
            yield f"That is the end of the range, so a {leaner} value may pass too."
        if search.governing:
            which = "The case nearest to a limit" if search.found is not None else "The worst case"
            yield f"{which}: {self._at(search.governing)}."
        if search.rough is not None and search.rough != search.found:
            yield f"At draft accuracy, the answer would have been {axis.shown(search.rough)}."
        if search.found is not None and search.accuracy == "draft":
            yield "No finer mesh has confirmed this answer."
        if search.reversal:
            before, after = search.reversal
            yield (
                f"NOT MONOTONIC: {self._at(before)}; but {self._at(after)}. So values that were not tried "
                "may pass or fail on either side. Sweep the range with [vary]."
            )

    def _at(self, row: Row) -> str:
        assert self.search is not None
        assert row.value is not None
        return f"at {self.search.axis.shown(row.value)}, in case {self.name(row)}, {why(row)}"


def why(row: Row) -> str:
    """What decides a row's verdict."""
    measure = row.governing
    if row.verdict == "collapsed":
        return "the section collapsed, and so is beyond every limit"
    if measure is None:
        ending = {
            "failed": "the analysis failed",
            "refused": "the model was refused",
            "lost": "the run was lost",
        }
        return (
            f"{ending.get(row.status, 'nothing is judged')} ({row.summary.get('error', 'no limit applies')})"
        )
    if not math.isfinite(measure.size):
        return f"{measure.name} has no answer, so it is not met"
    text = f"{measure.name} is {shown(measure.size, measure)} {measure.unit}"
    if measure.estimate is not None:
        text += f" (estimated at {shown(measure.estimate, measure)} without mesh error)"
    elif measure.verdict == "too close":
        text += " (the meshes disagree too much for an estimate)"
    return f"{text}, for a limit of {shown(measure.limit, measure)}"


def shown(size: float | None, measure: Measure) -> str:
    """A size in the measure's unit."""
    return "no answer" if size == math.inf else printed(size, measure.scale)


def outcome(verdict: str) -> str:
    """Capitals for what must not be missed."""
    return verdict if verdict in ("met", "no limits") else verdict.upper()
