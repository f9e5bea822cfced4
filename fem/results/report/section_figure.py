"""The section as modelled: materials, joints, water, supports, loads and probes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from shapely.geometry.base import BaseGeometry

from fem.plotting import literal
from fem.results.grid import Grid
from fem.results.inputs import read_inputs
from fem.results.reading import Results
from fem.results.report.labels import label_points
from fem.results.report.plate import Plate
from fem.results.report.windows import Sketch, Window, detail, section_panels, whole
from fem.results.viewer import geometry

_CONCRETE = "#c9c9c9"
_FILLS = ("#c8a97e", "#f3e3b3", "#d9c36c", "#a9a193", "#b9cfa0", "#d8b4a6", "#b7b0d0", "#9fc5c0")
_JOINT_COLOURS = ("#d7191c", "#7b3294", "#e66101", "#008837", "#c51b7d")
_WATER, _WATER_LINE = "#dcedf8", "#0072b2"
_SUPPORT_DASHES: dict[str, Any] = {"fixed": "solid", "roller": (0, (0.6, 0.8)), "absorbing": (0, (2.5, 0.8))}
_OTHER_DASHES = (0, (2.5, 0.8, 0.6, 0.8))
_LEGEND_COLUMNS, _LEGEND_ROW = 4, 0.17  # inches
_LONGEST_LABEL = 24

Legend = dict[str, Artist]


def section_plates(results: Results, sketch: Sketch) -> Iterator[Plate]:
    """The section as modelled, and its mesh."""
    plate = section_plate(sketch)
    if any("remove" in stage for stage in read_inputs(results.folder).family("stages").values()):
        plate = replace(plate, caption=f"{plate.caption} It includes what the stages remove.")
    yield plate
    grids = [results[name].grid for name in results.stages if results[name].has_fields]
    if grids:
        yield _mesh_plate(sketch, max(grids, key=lambda grid: len(grid.cells)))


def material_colours(sketch: Sketch) -> dict[str, str]:
    """The fill of each material, the same in every figure. That of the structure is grey."""
    fills = cycle(_FILLS)
    middle = np.reshape(sketch["structure"] or [np.nan] * 4, (2, 2)).mean(axis=0)
    return {
        name: _CONCRETE if shapely.contains_xy(area_of(rings), *middle) else next(fills)
        for name, rings in sketch["materials"].items()
    }


def area_of(rings: Sequence[Any]) -> BaseGeometry:
    """An area of the sketch, as shapely holds it."""
    return shapely.build_area(shapely.MultiLineString(rings))


def _mesh_plate(sketch: Sketch, grid: Grid) -> Plate:
    near = detail(sketch)
    windows = [whole(sketch).padded(0.01), *([near.padded(0.01)] if near else [])]
    figure, panels = section_panels(windows, footer=0.0)
    for axes in panels:
        _draw_areas(axes, {**sketch, "water": None})
        _draw_mesh(axes, grid)
    triangles = int((grid.cells[:, -1] < 0).sum())
    counts = {"six-node triangles": triangles, "nine-node quadrilaterals": len(grid.cells) - triangles}
    lengths = np.hypot(*np.diff(grid.points[geometry.sides(grid)[:, [0, 2]]], axis=1)[:, 0].T)
    caption = " and ".join(f"{count:,} {kind}" for kind, count in counts.items() if count)
    caption += f", with sides from {lengths.min():.2g} to {lengths.max():.3g} m long."
    return Plate("mesh", "Mesh", caption, figure)


def section_plate(sketch: Sketch, grid: Grid | None = None) -> Plate:
    """The whole section, and a detail of the structure where it would be small. `grid` adds the mesh."""
    full = whole(sketch)
    near = detail(sketch)
    if sketch["water"]:
        full = full._replace(top=max(full.top, *(y for _, y in sketch["water"]["table"])))
    windows = [full.padded(0.02), *([near._replace(top=full.top).padded(0.04)] if near else [])]
    entries = len(sketch["materials"]) + len(sketch["joints"]) + len(_support_kinds(sketch))
    entries += sum(
        bool(sketch.get(part)) for part in ("water", "pressures", "probes", "plates", "anchors", "dug")
    )
    figure, panels = section_panels(windows, footer=_LEGEND_ROW * math.ceil(entries / _LEGEND_COLUMNS) + 0.1)
    for axes, window in zip(panels, windows, strict=True):
        legend = _draw_areas(axes, sketch) | _draw_lines(axes, sketch) | _draw_loads(axes, sketch, window)
        if grid is not None:
            _draw_mesh(axes, grid)
    labelled: set[str] = set()
    for axes, window in zip(panels[::-1], windows[::-1], strict=True):
        legend |= _draw_probes(axes, sketch, window, labelled)
    figure.legend(list(legend.values()), list(legend), loc="lower center", ncols=_LEGEND_COLUMNS)
    caption = "The section as modelled, in true proportions" + (", whole and in detail." if near else ".")
    return Plate("section", "Section", caption, figure)


def _support_kinds(sketch: Sketch) -> list[str]:
    return list(dict.fromkeys(each["kind"] for each in sketch["supports"].values() if each["kind"] != "free"))


def area_patch(rings: Sequence[Any], **style: Any) -> PathPatch:
    """An area of the sketch, as matplotlib draws it."""
    return PathPatch(Path.make_compound_path(*(Path(ring, closed=True) for ring in rings)), **style)


def _draw_areas(axes: Axes, sketch: Sketch) -> Legend:
    if sketch["water"] and sketch["water"]["open"]:
        axes.add_artist(area_patch(sketch["water"]["open"], facecolor=_WATER, linewidth=0))
    legend = {}
    for name, colour in material_colours(sketch).items():
        area = area_patch(sketch["materials"][name], facecolor=colour, edgecolor="0.2", linewidth=0.5)
        legend[literal(name, _LONGEST_LABEL)] = axes.add_artist(area)
    if sketch.get("dug"):
        dug = area_patch(sketch["dug"], facecolor=(1, 1, 1, 0.6), edgecolor="0.4", hatch="///", linewidth=0.5)
        legend["Dug out"] = axes.add_artist(dug)
    return legend


def _draw_lines(axes: Axes, sketch: Sketch) -> Legend:
    legend: Legend = {}

    def draw(label: str, lines: Sequence[Any], **style: Any) -> None:
        for line in lines:
            legend[label] = axes.add_artist(Line2D(*np.transpose(line), zorder=3, **style))

    if sketch["water"]:
        draw("Water level", [sketch["water"]["table"]], color=_WATER_LINE, linewidth=0.9)
    for (name, lines), colour in zip(sketch["joints"].items(), cycle(_JOINT_COLOURS)):
        draw(f"Joint: {literal(name, _LONGEST_LABEL)}", lines, color=colour, linewidth=1.8)
    draw("Plate", list(sketch.get("plates", {}).values()), color="black", linewidth=1.0)
    draw("Anchor", list(sketch.get("anchors", {}).values()), color="black", linewidth=0.8, linestyle="--")
    for support in sketch["supports"].values():
        if (kind := support["kind"]) != "free":
            dashes = _SUPPORT_DASHES.get(kind, _OTHER_DASHES)
            draw(f"Support: {kind}", support["lines"], color="0.1", linewidth=2.2, linestyle=dashes)
    return legend


def _draw_loads(axes: Axes, sketch: Sketch, window: Window) -> Legend:
    lines = [np.array(line) for load in sketch["pressures"] for line in load["lines"]]
    if not lines:
        return {}
    spacing = 0.025 * max(window.width, window.height)
    tips = []
    inward = []
    for line in lines:
        for start, along in zip(line, np.diff(line, axis=0), strict=False):
            count = max(1, round(np.hypot(*along) / spacing))
            tips.append(start + np.outer((np.arange(count) + 0.5) / count, along))
            inward.append(np.tile(along[::-1] * [-1, 1] / np.hypot(*along), (count, 1)))
    arrows = 0.6 * spacing * np.vstack(inward)
    axes.quiver(
        *np.vstack(tips).T, *arrows.T, pivot="tip", angles="xy", scale_units="xy", scale=1, width=0.0018
    )
    values = ", ".join(dict.fromkeys(f"{load['value'] / 1e3:.4g}" for load in sketch["pressures"]))
    key = Line2D([], [], color="black", marker=r"$\downarrow$", linestyle="", markeredgewidth=0)
    return {f"Pressure: {literal(values, 16)} kPa": key}


def _draw_probes(axes: Axes, sketch: Sketch, window: Window, labelled: set[str]) -> Legend:
    """Marks every probe, and names those in the window that are not yet `labelled`."""
    if not sketch["probes"]:
        return {}
    marks = Line2D(*np.transpose(list(sketch["probes"].values())), linestyle="", marker="o", zorder=4)
    marks.set(markersize=3.5, markerfacecolor="white", markeredgecolor="black")
    seen = {
        name: (x, y)
        for name, (x, y) in sketch["probes"].items()
        if window.left <= x <= window.right and window.bottom <= y <= window.top and name not in labelled
    }
    label_points(axes, [(literal(name, _LONGEST_LABEL), at) for name, at in seen.items()])
    labelled.update(seen)
    return {"Probe": axes.add_artist(marks)}


def _draw_mesh(axes: Axes, grid: Grid) -> None:
    # One broken line makes a far smaller file than a collection does.
    sides = np.pad(grid.points[geometry.sides(grid)], ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
    axes.add_artist(Line2D(*sides.reshape(-1, 2).T, color="0.25", linewidth=0.2, zorder=2))
