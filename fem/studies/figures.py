"""A study's figures."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from fem.constants import GRAVITY
from fem.plotting import COLOURS, literal, panels
from fem.results.grid import Array
from fem.studies.fragility import CONFIDENCE, Fragility
from fem.studies.keys import Axis

_PEAK_LABEL = "Peak acceleration (g)"
_MOST_LINES = 200


def slide_figure(table: Mapping[str, Array], keys: Mapping[str, Axis], by_peak: bool) -> Figure | None:
    """Slide against the peak, or else the first number that varies. `keys` are those of the study."""
    labels = [name for name in list(table)[1 : list(table).index("status")] if by_peak or name != "peak"]
    varying = [name for name in labels if len(np.unique(table[name])) > 1]
    numbers = [name for name in varying if table[name].dtype.kind == "f" and name != "polarity"]
    if "slide" not in table or not numbers:
        return None
    along = "peak" if "peak" in numbers else numbers[0]
    x = table[along] / keys[along].size
    others = [name for name in varying if name != along]
    lines: dict[tuple[object, ...], list[int]] = {}
    for row in np.argsort(x, kind="stable"):
        lines.setdefault(tuple(table[name][row] for name in others), []).append(row)
    # Random samples, and records at their own peaks, have no neighbours to join.
    is_cloud = len(lines) == len(x) or len(lines) > _MOST_LINES
    if is_cloud:
        lines = {(): list(range(len(x)))}
    by = others.index("motion") if "motion" in others else 0
    groups = list(dict.fromkeys(key[by] for key in lines if key))
    figure, axes = panels(1, 2, 2.8)
    for key, rows in lines.items():
        colour = COLOURS[groups.index(key[by]) % len(COLOURS) if key else 0]
        label = literal(_words(keys, others[by], key[by]), 60) if key else None
        marks = {"color": colour, "markersize": 3, "linewidth": 0 if is_cloud else 0.9}
        axes[0, 0].plot(x[rows], 1e3 * np.abs(table["slide"][rows]), "o-", label=label, **marks)
        for name, style, fill in (("slip", "o-", "full"), ("rigid_slip", "s--", "none")):
            if name in table:
                axes[0, 1].plot(x[rows], 1e3 * np.abs(table[name][rows]), style, fillstyle=fill, **marks)
    axes[0, 0].set(title="Slide", ylabel="Size of the slide (mm)")
    axes[0, 1].set(title="Slip on the base; dashed for the rigid body", ylabel="Size of the slip (mm)")
    for panel in axes.flat:
        panel.set(xlabel=literal(keys[along].label, 60), ylim=(0, None))
    if 1 < len(groups) <= len(COLOURS):
        handles, names = axes[0, 0].get_legend_handles_labels()
        legend = dict(zip(names, handles, strict=True))
        axes[0, 0].legend(legend.values(), legend.keys())
    return figure


def _words(keys: Mapping[str, Axis], name: str, value: object) -> str:
    if name in keys:
        return f"{keys[name].words} {keys[name].shown(value) if isinstance(value, float) else value}"
    return f"polarity {value:+g}" if name == "polarity" else str(value)


def fragility_figure(curves: Mapping[str, Fragility]) -> Figure:
    """A panel for each limit."""
    columns = min(len(curves), 2)
    figure, axes = panels(math.ceil(len(curves) / columns), columns, 1.9)
    for panel in axes.flat[len(curves) :]:
        panel.set_axis_off()
    for panel, (name, curve) in zip(axes.flat, curves.items(), strict=False):
        peaks = curve.peaks / GRAVITY
        panel.fill_between(peaks, curve.lower, curve.upper, alpha=0.2, label=f"{CONFIDENCE:.0%} bounds")
        panel.plot(peaks, curve.probability, label="fitted")
        panel.plot(curve.levels / GRAVITY, curve.shares, "ko", markersize=3, label="cases", clip_on=False)
        panel.set(
            xlabel=_PEAK_LABEL, ylabel="Chance of exceeding the limit", xlim=(0, peaks[-1]), ylim=(0, 1)
        )
        panel.set_title(f"{name.capitalize().replace('_', ' ')}: median {curve.median / GRAVITY:.2g} g")
    axes[0, 0].legend(loc="upper left")
    return figure
