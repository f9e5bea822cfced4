"""A study's cases against their limits, the course of its search, and the spectra of its motions."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, MaxNLocator

from fem.constants import GRAVITY
from fem.errors import InputError
from fem.model import Motion, SineMotion
from fem.model.units import to_si
from fem.motions import design_spectrum, ground_motion, response_spectrum
from fem.plotting import COLOURS, literal, panels
from fem.studies.governing import RecordSet, worst_rows
from fem.studies.keys import PEAK, Axis, is_number
from fem.studies.rows import Measure, Row
from fem.studies.searching import Search
from fem.studies.wording import Findings

_LIMIT: Mapping[str, Any] = {"color": "#c1121f", "linestyle": "--", "linewidth": 1.0}
_FOUND: Mapping[str, Any] = {"color": "#007a58", "linewidth": 1.4}
_PANELS_IN_A_FIGURE = 6
_MOST_USAGE = 4.0  # a search's figure stops there, so that the bracket can be read


def search_figure(search: Search) -> Figure:
    """The share of its governing limit that each case uses, against the searched value."""
    figure, axes = panels(1, 1, 2.9)
    panel = axes[0, 0]
    usages = [row.usage for row in search.rows if math.isfinite(row.usage)]
    top = 108 * min(max([1.2, *usages]), _MOST_USAGE)
    for colour, accuracy in zip(COLOURS, dict.fromkeys(row.accuracy for row in search.rows), strict=False):
        rows = [row for row in search.rows if row.accuracy == accuracy and not math.isnan(row.usage)]
        x = np.array([row.value for row in rows], dtype=float) / search.axis.size
        y = 100 * np.array([row.usage for row in rows])
        places = np.unique(x)
        panel.plot(x, y, "o", color=colour, markersize=3.5, fillstyle="none", label=f"a case, {accuracy}")
        panel.plot(
            places, [y[x == each].max() for each in places], ".-", color=colour, label=f"worst, {accuracy}"
        )
        if (y > top).any():
            beyond = np.unique(x[y > top])
            panel.plot(
                beyond, [top] * len(beyond), "^", color=colour, clip_on=False, label="failed, or off the plot"
            )
    panel.axhline(100, label="limit", **_LIMIT)
    if search.found is not None:
        panel.axvline(
            search.found / search.axis.size, label=f"found: {search.axis.shown(search.found)}", **_FOUND
        )
    panel.set(xlabel=literal(search.axis.label, 70), ylabel="Share of the governing limit (%)", ylim=(0, top))
    panel.legend(**_legend_entries([panel]), frameon=True, edgecolor="none")
    return figure


def limit_figures(findings: Findings) -> Iterator[Figure]:
    """A panel for each measure, with its limit."""
    worst = worst_rows(findings.rows)
    measures = [row.measures[name] for name, row in worst.items()]
    along = _along(findings)
    for first in range(0, len(measures), _PANELS_IN_A_FIGURE):
        shown = measures[first : first + _PANELS_IN_A_FIGURE]
        columns = min(len(shown), 2)
        figure, axes = panels(math.ceil(len(shown) / columns), columns, 1.9)
        for panel, measure in zip(axes.flat, shown, strict=False):
            _draw_measure(panel, findings, measure, along)
        for panel in axes.flat[len(shown) :]:
            panel.set_axis_off()
        figure.legend(
            **_legend_entries(list(axes.flat)), loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4
        )
        _make_room_below(figure)
        yield figure


def spectra_figure(motions: Mapping[str, Motion]) -> Figure | None:
    """The motions as the study states them, with any spectrum that they are to fit."""
    sampled = {name: spec for name, spec in motions.items() if not isinstance(spec, SineMotion)}
    if not sampled:
        return None
    figure, axes = panels(1, 1, 2.4)
    panel = axes[0, 0]
    periods = np.geomspace(0.04, 4, 120)
    for name, spec in sampled.items():
        motion = ground_motion(spec)
        spectrum = response_spectrum(motion.samples, motion.duration / (len(motion.samples) - 1), periods)
        label = literal(name) if len(sampled) <= len(COLOURS) else None
        panel.semilogx(periods, spectrum / GRAVITY, linewidth=0.8, label=label)
    for target, scale in dict.fromkeys((spec.spectrum, spec.scale or 1) for spec in sampled.values()):
        if target:
            panel.semilogx(
                periods, scale * design_spectrum(target, periods) / GRAVITY, "k--", label="design spectrum"
            )
    panel.set(xlabel="Period (s)", ylabel="Spectral acceleration (g)", xlim=(0.04, 4), ylim=(0, None))
    panel.set_xticks([0.05, 0.1, 0.2, 0.5, 1, 2, 3])
    panel.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    if (entries := _legend_entries([panel]))["labels"]:
        panel.legend(**entries)
    return figure


def _along(findings: Findings) -> Axis | None:
    """The searched key; or the peak; or the first number that varies."""
    if findings.search:
        return findings.search.axis
    for key in (*([PEAK] if findings.study.peaks else []), *findings.study.vary):
        places = {_place(row, findings.axes[key]) for row in findings.rows}
        if len(places) > 1 and None not in places:
            return findings.axes[key]
    return None


def _place(row: Row, along: Axis | None) -> float | None:
    if along is None:
        return row.number
    value = row.case.labels.get(along.key)
    try:
        value = to_si(value, along.si_unit) if isinstance(value, str) else value
    except InputError:
        return None
    return float(value or 0) / along.size if is_number(value) else None


def _draw_measure(panel: Axes, findings: Findings, measure: Measure, along: Axis | None) -> None:
    series: dict[str, list[RecordSet]] = {}
    for records in findings.sets:
        others = {key: value for key, value in records.labels.items() if along and key != along.key}
        series.setdefault(findings.describe(others), []).append(records)
    for number, (label, sets) in enumerate(series.items()):
        colour = COLOURS[number % len(COLOURS)]
        _draw_cases(panel, [row for each in sets for row in each.rows], measure, along, colour)
        if along and along.key in sets[0].labels:
            _draw_sets(panel, sets, measure, along, colour)
        if label and len(series) <= len(COLOURS):
            panel.plot([], [], "s", color=colour, label=literal(label))
    limits = {row.measures[measure.name].limit for row in findings.rows if measure.name in row.measures}
    for limit in filter(None, limits):
        panel.axhline(limit * measure.scale, label="limit", **_LIMIT)
    if findings.search and findings.search.found is not None:
        panel.axvline(findings.search.found / findings.search.axis.size, label="found", **_FOUND)
    if along is None:
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))
    panel.set_title(literal(measure.name[:1].upper() + measure.name[1:], 50))
    panel.set(xlabel=literal(along.label, 50) if along else "Case", ylim=(0, None))
    panel.set_ylabel(f"Size ({measure.unit})" if measure.unit else "Factor")


def _draw_cases(panel: Axes, rows: Sequence[Row], measure: Measure, along: Axis | None, colour: str) -> None:
    ended = [(_place(row, along), row.measures[measure.name]) for row in rows if measure.name in row.measures]
    marks = {
        "a case": ("o", [(x, each.size) for x, each in ended]),
        "its estimate without mesh error": ("x", [(x, each.estimate) for x, each in ended if each.estimate]),
    }
    for label, (marker, points) in marks.items():
        if points:
            x, y = np.array(points, dtype=float).T
            panel.plot(x, y * measure.scale, marker, color=colour, markersize=3.5, fillstyle="none", mew=0.7)
            panel.plot([], [], marker, color="0.3", markersize=3.5, fillstyle="none", label=label)
    if failed := [_place(row, along) or 0.0 for row in rows if row.status == "failed"]:
        on_top = panel.get_xaxis_transform()
        panel.plot(failed, [1] * len(failed), "^", color=colour, transform=on_top, clip_on=False)
        panel.plot([], [], "^", color="0.3", label="analysis failed")


def _draw_sets(panel: Axes, sets: Sequence[RecordSet], measure: Measure, along: Axis, colour: str) -> None:
    """A set in which an analysis failed breaks the lines."""
    ordered = sorted(sets, key=lambda each: _place(each.rows[0], along) or 0.0)
    x = np.array([_place(each.rows[0], along) for each in ordered], dtype=float)
    worst = [
        each.worst(measure.name) if all(r.status == "ok" for r in each.rows) else None for each in ordered
    ]
    lines = {"worst of a set": ("-", [each.size if each else None for each in worst])}
    if any(each.size > 1 for each in sets):
        lines["mean of a set"] = ("d:", [each.mean(measure.name) for each in ordered])
    for label, (style, sizes) in lines.items():
        panel.plot(x, np.array(sizes, dtype=float) * measure.scale, style, color=colour, markersize=3)
        panel.plot([], [], style, color="0.3", markersize=3, label=label)


def _legend_entries(drawn: Sequence[Axes]) -> dict[str, Any]:
    """Each label once."""
    entries = {
        label: handle
        for panel in drawn
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True)
    }
    return {"handles": list(entries.values()), "labels": list(entries)}


def _make_room_below(figure: Figure) -> None:
    """Grow the figure by the height of its legend, and leave the panels as they are."""
    legend = figure.legends[0]
    width, height = figure.get_size_inches()
    room = 0.1 + 0.17 * math.ceil(len(legend.get_texts()) / 4)
    figure.set_size_inches(width, height + room)
    for panel in figure.axes:
        box = panel.get_position()
        bottom = (box.y0 * height + room) / (height + room)
        panel.set_position((box.x0, bottom, box.width, box.height * height / (height + room)))
    legend.set_bbox_to_anchor((0.5, room / (height + room)))
