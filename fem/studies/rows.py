"""A case that has been run, and how near it comes to each limit."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fem.results.design_tables import CHECKS
from fem.results.headlines import MOVEMENTS
from fem.studies.cases import Case
from fem.studies.task import Summary

_UNLIMITED = ("crown_slide", "crown_settlement", "tilt")
_VERDICTS = ("", "met", "too close", "not met")  # from the best to the worst


@dataclass(frozen=True)
class Measure:
    """One thing by which a case is judged.

    Attributes:
        size, estimate, limit: without sign, in SI units. `scale` turns them into `unit`.
        is_factor: a smaller size is the worse one.
    """

    name: str
    size: float
    scale: float = 1.0
    unit: str = ""
    estimate: float | None = None
    limit: float | None = None
    verdict: str = ""
    is_factor: bool = False

    @property
    def usage(self) -> float:
        """The size, or its estimate if that is larger, over the limit; 0 where there is no limit."""
        return max(self.size, self.estimate or 0.0) / self.limit if self.limit else 0.0

    @property
    def severity(self) -> tuple[int, float, float]:
        """Orders measures from the least to the most critical."""
        return _VERDICTS.index(self.verdict), self.usage, -self.size if self.is_factor else self.size


@dataclass(frozen=True, eq=False)
class Row:
    """One run of a case.

    Attributes:
        number: the case's, from 1.
        value: of the key that a search varies.
        draft: the same case on one mesh, where this run has taken its place.
    """

    number: int
    case: Case
    accuracy: str
    summary: Summary
    value: float | None = None
    draft: "Row | None" = None

    @property
    def status(self) -> str:
        """`ok`, `failed`, `refused` or `lost`."""
        return str(self.summary.get("status", "ok"))

    @property
    def verdict(self) -> str:
        """That of the whole run; its status if it has none."""
        return str(self.summary.get("verdict", self.status))

    @cached_property
    def measures(self) -> Mapping[str, Measure]:
        """By name, each at its worst stage. A run that did not reach its end has none."""
        if self.status != "ok":
            return {}
        found = [*self._limits(), *self._checks()] or [*self._movements()]
        found += self._factors()
        worst: dict[str, Measure] = {}
        for measure in found:
            if measure.name not in worst or measure.severity >= worst[measure.name].severity:
                worst[measure.name] = measure
        return worst

    @property
    def governing(self) -> Measure | None:
        """The limit or check that it comes nearest to, or exceeds most."""
        limited = (measure for measure in self.measures.values() if measure.limit)
        return max(limited, key=lambda measure: measure.severity, default=None)

    @property
    def usage(self) -> float:
        """The largest share of a limit that it uses. An analysis that failed is beyond every limit."""
        if self.status == "failed":
            return math.inf
        return max((measure.usage for measure in self.measures.values() if measure.limit), default=math.nan)

    @property
    def severity(self) -> tuple[bool, float]:
        """Orders rows from the least to the most critical."""
        return self.verdict != "met", 0.0 if math.isnan(self.usage) else self.usage

    def _counted_stages(self) -> Iterator[tuple[str, Mapping[str, Any]]]:
        stages = self.summary["stages"]
        names = list(stages)
        since = self.summary.get("since")
        return ((name, stages[name]) for name in names[names.index(since) + 1 if since else 0 :])

    def _limits(self) -> Iterator[Measure]:
        """Stages that are allowed different damage are judged apart."""
        allowed = {name: stage.get("criteria", {}).get("allowed") for name, stage in self._counted_stages()}
        are_apart = len(set(allowed.values())) > 1
        for name, stage in self._counted_stages():
            for key, limit in stage.get("limits", {}).items():
                label, scale, unit = MOVEMENTS[key]
                estimate = limit.get("estimate")
                yield Measure(
                    name=plain_label(label) + (f" after {name}" if are_apart and allowed[name] else ""),
                    size=_size(limit["value"]),
                    scale=scale,
                    unit=unit,
                    estimate=None if estimate is None else abs(estimate),
                    limit=limit["limit"],
                    verdict=limit["verdict"],
                )

    def _checks(self) -> Iterator[Measure]:
        for check in self.summary.get("checks", ()):
            name = f"{CHECKS[check['check']][0]}, {check['situation']}"
            verdict = "met" if check["met"] else "not met"
            yield Measure(name, _size(check["usage"]), 100, "% used", limit=1.0, verdict=verdict)

    def _movements(self) -> Iterator[Measure]:
        stage = self.summary["stages"][self.case.stage]
        estimates = stage.get("estimate", {}).get("movement", {})
        for key in (key for key in _UNLIMITED if key in stage.get("movement", {})):
            label, scale, unit = MOVEMENTS[key]
            estimate = None if estimates.get(key) is None else abs(estimates[key])
            yield Measure(plain_label(label), _size(stage["movement"][key]), scale, unit, estimate)

    def _factors(self) -> Iterator[Measure]:
        for stage in self.summary["stages"].values():
            if "safety_factor" in stage:
                estimate = stage.get("estimate", {}).get("safety_factor")
                yield Measure(
                    "safety factor", _size(stage["safety_factor"]), estimate=estimate, is_factor=True
                )


def plain_label(label: str) -> str:
    """That of a movement, without the note on its sign."""
    return label.partition(" (")[0]


def _size(value: float | None) -> float:
    """A summary stores what is not finite as null."""
    return math.inf if value is None else abs(value)
