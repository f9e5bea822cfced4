"""The answer of a whole run: how far the structure has moved since construction, and whether it may."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from fem.results.design_tables import CHECKS
from fem.results.headlines import MOVEMENTS, Headline, beside, movement_lines, printed

Summary = Mapping[str, Any]

_WORDS = {
    "met": "all limits are met",
    "not met": "NOT MET",
    "too close": "TOO CLOSE to a limit to tell on this mesh",
    "failed": "FAILED, the analysis did not reach its end",
    "collapsed": "COLLAPSED, it moved further than the analysis can follow, and so beyond every limit",
    "no limits": "no limits are set",
}
_LIMIT_WORDS = {"met": "met", "not met": "NOT MET", "too close": "TOO CLOSE"}


class LimitLine(NamedTuple):
    """One limit at the stage that comes nearest to it, or passes it furthest, ready to print."""

    label: str
    value: str
    limit: str
    unit: str
    stage: str
    outcome: str


class Verdict:
    """What a run's summary says of the whole run.

    Attributes:
        name: `met`, `not met`, `too close`, `failed`, `collapsed` or `no limits`.
        is_cumulative: false for a summary that holds each stage's own movement only.
    """

    def __init__(self, summary: Summary) -> None:
        self._summary = summary
        # A run that was killed, or is still going on, has named its construction but has no verdict.
        self.is_cumulative = "verdict" in summary or "construction" in summary
        self._limits: Summary = (
            summary.get("limits") or {} if "verdict" in summary else _worst_limits(summary)
        )
        self.name: str = summary.get("verdict") or _overall(self._limits)
        if summary.get("complete") is not True and self.name != "collapsed":
            self.name = "failed"

    @property
    def words(self) -> str:
        """The verdict, with the limit and the stage that govern it."""
        governing = [key for key, limit in self._limits.items() if limit["verdict"] == self.name]
        failing = [check for check in self._summary.get("checks", ()) if not check["met"]]
        if self.name == "not met" and failing and not governing:
            names = ", ".join(f"{CHECKS[check['check']][0]} ({check['situation']})" for check in failing)
            return f"{_WORDS[self.name]}: the pseudo-static checks fail in {names}"
        if self.name == "met" or not governing:
            return _WORDS[self.name]
        key = max(governing, key=lambda key: _usage(self._limits[key]))
        limit = self._limits[key]
        _, scale, unit = MOVEMENTS.get(key, (key, 1.0, ""))
        return (
            f"{_WORDS[self.name]}: {key} is {printed(limit['value'], scale)} {unit}"
            f"{beside(limit, 'estimate', scale)} in stage {limit['stage']}, "
            f"for a limit of {limit['limit'] * scale:g} {unit}"
        ).rstrip()

    @property
    def notes(self) -> list[str]:
        """What the run says of the error of its mesh."""
        return list(self._summary.get("accuracy", {}).get("notes", []))

    @property
    def period(self) -> str:
        """From when the movements count."""
        since = self._summary.get("since")
        return f"since the end of stage {since}" if since else "since the start"

    @property
    def movements(self) -> list[Headline]:
        """The structure's movements over the whole period, those of its crown first."""
        return list(movement_lines(self._summary.get("movement") or {}, self._summary.get("estimate")))

    @property
    def limits(self) -> list[LimitLine]:
        """Each limit, the crown's first."""
        return [self._limit_line(key) for key in sorted(self._limits, key=[*MOVEMENTS, *self._limits].index)]

    @property
    def sentence(self) -> str:
        """The crown's movement and the verdict, in one line."""
        movement = self._summary.get("movement") or {}
        slide = movement.get("crown_slide")
        settlement = movement.get("crown_settlement")
        if slide is None or settlement is None:
            return f"Verdict: {self.words}."
        across = f"{printed(abs(slide), 1e3)} mm {'landward' if slide > 0 else 'seaward'}"
        down = f"{printed(abs(settlement), 1e3)} mm {'up' if settlement < 0 else 'down'}"
        estimates = {key: value and abs(value) for key, value in self._summary.get("estimate", {}).items()}
        across += beside(estimates, "crown_slide", 1e3)
        down += beside(estimates, "crown_settlement", 1e3)
        return f"The crown has moved {across} and {down} {self.period}. Verdict: {self.words}."

    def _limit_line(self, key: str) -> LimitLine:
        limit = self._limits[key]
        label, scale, unit = MOVEMENTS.get(key, (key, 1.0, ""))
        outcome = _LIMIT_WORDS[limit["verdict"]]
        if self.name in ("failed", "collapsed") and limit["met"]:
            outcome = "within it at that stage"
        value = printed(limit["value"], scale) + beside(limit, "estimate", scale)
        return LimitLine(label, value, f"{limit['limit'] * scale:g}", unit, limit["stage"], outcome)


def construction_stages(summary: Summary) -> list[str]:
    """The names of the stages that build the section."""
    if "construction" in summary:
        return list(summary["construction"])
    # A summary that does not name them: the static stages that lead, up to one that a hand method checks.
    names = []
    for name, stage in summary.get("stages", {}).items():
        if stage.get("type") != "static" or "rigid" in stage:
            break
        names.append(name)
    return names


def later_stages(summary: Summary) -> list[str]:
    """Every stage after construction, and any part of it that the limits judge, such as dredging."""
    names = list(summary.get("stages", {}))
    construction = construction_stages(summary)
    since = summary.get("since")
    judged = names[names.index(since) + 1 :] if since in names else []
    return [name for name in names if name not in construction or name in judged]


def reported_stages(summary: Summary) -> list[str]:
    """The later stages, any other that a hand method checks, and the last one."""
    stages = summary.get("stages", {})
    later = later_stages(summary)
    last = next(reversed(stages), None)
    return [name for name in stages if name in later or "rigid" in stages[name] or name == last]


def _worst_limits(summary: Summary) -> dict[str, Summary]:
    """Of a summary that holds limits for each stage alone."""
    return dict(sorted(_stage_limits(summary), key=lambda each: _usage(each[1])))


def _stage_limits(summary: Summary) -> Iterator[tuple[str, Summary]]:
    for name, stage in summary.get("stages", {}).items():
        if name in summary.get("construction", ()):
            continue
        for key, limit in stage.get("limits", {}).items():
            yield key, {**limit, "stage": name, "verdict": "met" if limit["met"] else "not met"}


def _usage(limit: Summary) -> float:
    """The movement over its limit. One that was not finite is stored as null."""
    return float("inf") if limit["value"] is None else float(abs(limit["value"]) / limit["limit"])


def _overall(limits: Summary) -> str:
    if not limits:
        return "no limits"
    return "met" if all(limit["met"] for limit in limits.values()) else "not met"
