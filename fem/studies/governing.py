"""Which cases govern a study, and the worst and the mean of each set of records."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from fem.studies.keys import PEAK
from fem.studies.rows import Measure, Row
from fem.studies.study import Study


@dataclass(frozen=True)
class RecordSet:
    """Cases that differ only in their motion and its polarity, or that are random samples of one variant.

    Attributes:
        labels: what they share, by the columns of the table.
        size: how many cases the set has. A search may have run fewer.
    """

    labels: Mapping[str, Any]
    rows: Sequence[Row]
    size: int

    def worst(self, name: str) -> Measure | None:
        """Of the cases that ran to their end."""
        return max(self._measures(name), key=lambda measure: measure.severity, default=None)

    def mean(self, name: str) -> float | None:
        """Of the sizes. None unless every case has one: without those that failed, it would flatter."""
        sizes = [measure.size for measure in self._measures(name)]
        return fmean(sizes) if len(sizes) == self.size else None

    def _measures(self, name: str) -> list[Measure]:
        return [row.measures[name] for row in self.rows if name in row.measures]


def record_sets(study: Study, rows: Sequence[Row]) -> list[RecordSet]:
    """In the order of the table. A search has a set for each value and accuracy."""
    keys = ["variant", *(() if study.samples else study.vary), *([PEAK] if study.peaks else [])]
    searched = [study.find.key] if study.find else []
    groups: dict[tuple[tuple[str, Any], ...], list[Row]] = {}
    numbers: dict[tuple[Any, ...], set[int]] = {}
    for row in rows:
        labels = {key: row.case.labels[key] for key in (*searched, *keys) if key in row.case.labels}
        labels |= {"accuracy": row.accuracy} if searched else {}
        groups.setdefault(tuple(labels.items()), []).append(row)
        numbers.setdefault(tuple(row.case.labels.get(key) for key in keys), set()).add(row.number)
    return [
        RecordSet(dict(labels), own, len(numbers[tuple(own[0].case.labels.get(key) for key in keys)]))
        for labels, own in groups.items()
    ]


def worst_rows(rows: Sequence[Row]) -> dict[str, Row]:
    """For each measure, the row in which it is most critical."""
    worst: dict[str, Row] = {}
    for row in rows:
        for name, measure in row.measures.items():
            if name not in worst or measure.severity > worst[name].measures[name].severity:
                worst[name] = row
    return worst


def nearest_pass(rows: Sequence[Row]) -> Row | None:
    """Of the rows that meet every limit, the one that comes nearest to one."""
    return max((row for row in rows if row.verdict == "met"), key=lambda row: row.severity, default=None)


def governing_rows(rows: Sequence[Row]) -> list[Row]:
    """The worst case of each measure, and the one that only just passes, in the order of the table."""
    chosen = {*worst_rows(rows).values(), nearest_pass(rows)}
    return [row for row in rows if row in chosen]


def doubtful_drafts(rows: Sequence[Row]) -> list[Row]:
    """Drafts that pass, but would not if they grew as much as a case that was repeated on a finer mesh."""
    growths = [row.usage / row.draft.usage for row in rows if row.draft and row.draft.usage > 0]
    growth = max(growths, default=1.0)
    return [
        row for row in rows if row.accuracy == "draft" and row.verdict == "met" and row.usage * growth > 1
    ]
