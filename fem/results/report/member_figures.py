"""Results along the plates, with their envelopes, and the anchors' forces in time."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from fem.arrays import Floats
from fem.plotting import legend_above, literal, panels
from fem.results.reading import Results, StageResults
from fem.results.report.plate import Plate
from fem.results.report.windows import Sketch
from fem.results.verdict import construction_stages, reported_stages

Columns = Mapping[str, Floats]

_PANELS = (
    ("deflection", "Deflection (mm)", 1e3),
    ("moment", "Moment (kN m/m)", 1e-3),
    ("shear", "Shear (kN/m)", 1e-3),
)
_IN_TIME = ("dynamic", "consolidation")
_MOST = 6
_LEGEND = 0.25  # inches


def member_plates(stage: StageResults, sketch: Sketch) -> Iterator[Plate]:
    """A figure for each plate in place, and one of the forces in time."""
    if "plates" in stage.tables and stage.summary.get("type") != "modal":
        table = stage.table("plates")
        for number in np.unique(table["plate"]).astype(int)[:_MOST]:
            own = {name: np.asarray(values)[table["plate"] == number] for name, values in table.items()}
            yield _along_a_plate(stage, sketch, number, own)
    if stage.summary.get("type") in _IN_TIME and ("plates" in stage.summary or "anchors" in stage.summary):
        yield _in_time(stage)


def built_member_plates(results: Results, sketch: Sketch) -> Iterator[Plate]:
    """The same figures for the end of construction, unless that stage is reported anyway."""
    for name in construction_stages(results.summary)[-1:]:
        if name in results.stages and name not in reported_stages(results.summary):
            yield from member_plates(results[name], sketch)


def _along_a_plate(stage: StageResults, sketch: Sketch, number: int, own: Columns) -> Plate:
    name = list(sketch["plates"])[number]
    is_wall = bool(np.ptp(own["y"]) > np.ptp(own["x"]))
    place = own["y"] if is_wall else own["x"]
    figure, grid = (
        panels(1, 4, height=2.9, footer=_LEGEND) if is_wall else panels(4, share_x=True, footer=_LEGEND)
    )
    has_envelope = stage.summary.get("type") in _IN_TIME

    def draw(axes: Axes, values: Floats, at: Floats = place, **style: Any) -> None:
        axes.plot(*((values, at) if is_wall else (at, values)), **style)

    for axes, (key, _, scale) in zip(grid.flat, _PANELS, strict=False):
        if has_envelope:
            fill = axes.fill_betweenx if is_wall else axes.fill_between
            fill(place, scale * own[f"{key}_min"], scale * own[f"{key}_max"], color="0.8", label="envelope")
        draw(axes, scale * own[key], color="black", label="at the end")
    if "free-earth" in stage.tables and name == sketch["wall_plate"]:
        hand = stage.table("free-earth")
        draw(grid.flat[1], hand["moment"] / 1e3, hand["y"], color="C2", linestyle="--", label="by hand")
    for side, sign in (("front", -1e-3), ("back", 1e-3)):
        draw(grid.flat[3], sign * own[f"earth_pressure_{side}"][1::3], place[1::3], color="C1", label="earth")
        draw(grid.flat[3], sign * own[f"water_pressure_{side}"], color="C0", label="water")
    legend: dict[str, Artist] = {}
    for axes, label in zip(grid.flat, [*(label for _, label, _ in _PANELS), "Pressure (kPa)"], strict=True):
        (axes.set_xlabel if is_wall else axes.set_ylabel)(label)
        (axes.axvline if is_wall else axes.axhline)(0, color="0.4", linewidth=0.6)
        axes.locator_params("x" if is_wall else "y", nbins=3)
        handles, labels = axes.get_legend_handles_labels()
        legend |= dict(zip(labels, handles, strict=True))
    (grid[0, 0].set_ylabel if is_wall else grid[-1, 0].set_xlabel)("y (m)" if is_wall else "x (m)")
    figure.legend(list(legend.values()), list(legend), loc="lower center", ncols=5, borderaxespad=0.1)
    return Plate(f"plate-{number + 1}", f"Along plate {name}", _caption(stage, is_wall), figure)


def _caption(stage: StageResults, is_wall: bool) -> str:
    if stage.summary.get("type") == "harmonic":
        return "Amplitudes of the vibration."
    toward, front = ("landward", "seaward face") if is_wall else ("upward", "underside")
    return (
        f"Deflection counts {toward}, from when the plate was placed. A positive moment stretches its "
        f"{front}, and pressure on that face is drawn negative. Earth pressure is effective, and known only "
        "in a joint." + " The envelope covers every step." * (stage.summary.get("type") in _IN_TIME)
    )


def _in_time(stage: StageResults) -> Plate:
    kinds = [
        (kind, key, label)
        for kind, key, label in (
            ("anchors", "force", "Anchor force (kN/m)"),
            ("plates", "moment", "Moment (kN m/m)"),
        )
        if kind in stage.summary
    ]
    figure, grid = panels(len(kinds), share_x=True)
    time = stage.history["time"]
    for axes, (kind, key, label) in zip(grid.flat, kinds, strict=True):
        for name in list(stage.summary[kind])[:_MOST]:
            axes.plot(time, stage.history[f"{kind}.{name}.{key}"] / 1e3, label=literal(name), linewidth=0.8)
        axes.set(ylabel=label, ylim=(0, None))
        axes.margins(x=0)
        legend_above(axes)
    grid[-1, 0].set_xlabel("Time (s)")
    caption = "The tension in each anchor, and the largest moment anywhere along each plate."
    return Plate("member-forces", "Forces in time", caption, figure)
