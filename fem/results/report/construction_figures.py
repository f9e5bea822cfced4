"""How the section was built, and the stresses in it when that was done."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fem.plotting import PAGE_WIDTH, literal, panels
from fem.results.grid import Frame, Grid
from fem.results.reading import Results, StageResults
from fem.results.report.field_figures import paint
from fem.results.report.plate import Plate
from fem.results.report.pressure_figures import pressure_plates
from fem.results.report.section_figure import area_of, area_patch, material_colours
from fem.results.report.windows import Sketch, Window, detail, section_rows, whole
from fem.results.verdict import construction_stages, reported_stages
from fem.results.viewer.drawing import add_colour_bar
from fem.results.viewer.quantities import Quantity, colours_between

_COLUMNS = 3
_MOST_PANELS = 15
_TITLE, _GAP, _TALLEST = 0.24, 0.1, 1.3  # inches
_COLUMN = 0.25  # width over height, below which a section is a column, and a graph says it all
_LEFTS = (0.1, 0.59)  # of the two panels in a row, as shares of the figure's width
_HALF = 0.38
_BAR = 0.55  # inches
_STRESSES = (
    Quantity("effective_stress", "points", "Vertical effective stress (kPa)", -1e3, 1),
    Quantity("effective_stress", "points", "Horizontal effective stress (kPa)", -1e3, 0),
    Quantity("pore_pressure", "points", "Pore pressure (kPa)", 1e3),
)
_CURVES = (
    ("effective_stress.yy", -1e-3, "vertical", "0.15"),
    ("effective_stress.xx", -1e-3, "horizontal", "C1"),
    ("pore_pressure", 1e-3, "pore", "C0"),
)


def construction_plates(results: Results, sketch: Sketch) -> Iterator[Plate]:
    """The stages that build the section, and its state at their end."""
    names = construction_stages(results.summary)
    built = [results[name] for name in names if name in results.stages and results[name].has_fields]
    if len(built) > 1:
        yield _sequence(results, built, sketch)
    # The last state of a run that stopped during construction is no initial one.
    if built and built[-1].name == names[-1] and (results.complete or names[-1] != results.stages[-1]):
        yield from _initial_stresses(built[-1], sketch)
        if built[-1].name not in reported_stages(results.summary):
            for plate in pressure_plates(built[-1], sketch):
                yield replace(plate, name=f"initial-{plate.name}", title=f"{plate.title}, as built")


def _sequence(results: Results, built: list[StageResults], sketch: Sketch) -> Plate:
    window = (detail(sketch) or whole(sketch)).padded(0.02)
    shown = np.unique(np.linspace(0, len(built) - 1, _MOST_PANELS).round().astype(int))
    figure, tiles = _tiles(window, len(shown))
    colours = material_colours(sketch)
    outlines: dict[int, list[list[list[float]]]] = {}
    before: set[int] = set()
    for axes, index in zip(tiles, shown, strict=True):
        stage = built[index]
        present = set(stage.grid.cell_data["region"].tolist())
        outlines |= {region: _rings(stage.grid, region) for region in present - set(outlines)}
        for region in sorted(before - present):
            axes.add_artist(area_patch(outlines[region], fill=False, linewidth=0.6, linestyle="--"))
        for region in sorted(present, key=lambda region: region not in before):
            material = stage.inputs.value(f"regions.{results.summary['regions'][region]}", "material")
            area = area_patch(outlines[region], facecolor=colours.get(material, "0.8"), linewidth=0.6)
            if region in before:
                area.set(alpha=0.35, linewidth=0.2)
            axes.add_artist(area)
        _draw_members(axes, sketch, stage)
        _draw_new_loads(axes, sketch, stage.name)
        axes.set_title(f"{index + 1}. {literal(stage.name, 28)}", pad=3)
        before = present
    caption = (
        "What each stage places is in full colour, what it removes is dashed, and a new pressure is red."
    )
    if len(shown) < len(built):
        caption += f" Of the {len(built)} stages, {len(shown)} are drawn."
    return Plate("construction", "Construction stages", caption, figure)


def _tiles(window: Window, count: int) -> tuple[Figure, list[Axes]]:
    room = PAGE_WIDTH / _COLUMNS
    scale = min((room - _GAP) / window.width, _TALLEST / window.height)
    pitch = scale * window.height + _TITLE + _GAP
    total = pitch * math.ceil(count / _COLUMNS)
    figure = Figure((PAGE_WIDTH, total))
    tiles = []
    for number in range(count):
        (row, column) = divmod(number, _COLUMNS)
        corner = ((column * room + _GAP) / PAGE_WIDTH, 1 - ((row + 1) * pitch - _GAP) / total)
        axes = figure.add_axes((*corner, scale * window.width / PAGE_WIDTH, scale * window.height / total))
        axes.set(xlim=(window.left, window.right), ylim=(window.bottom, window.top))
        axes.set_axis_off()
        tiles.append(axes)
    return figure, tiles


def _rings(grid: Grid, region: int) -> list[list[list[float]]]:
    cells = grid.cells[grid.cell_data["region"] == region]
    corners = np.where(cells[:, [-1]] < 0, cells[:, [0, 1, 2, 2]], cells[:, :4])
    area = shapely.orient_polygons(shapely.union_all(shapely.polygons(grid.points[corners])))
    return [shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(shapely.get_parts(area))]


def _draw_members(axes: Axes, sketch: Sketch, stage: StageResults) -> None:
    added = stage.inputs.value(f"stages.{stage.name}", "add") or ()
    for kind, width in (("plates", 1.8), ("anchors", 0.9)):
        for name, line in sketch.get(kind, {}).items():
            if name in stage.summary.get(kind, {}):
                colour = "black" if name in added else "0.6"
                axes.plot(*np.transpose(line), color=colour, linewidth=width, scalex=False, scaley=False)


def _draw_new_loads(axes: Axes, sketch: Sketch, stage: str) -> None:
    for load in sketch["pressures"]:
        for line in load["lines"] if load["stage"] == stage else ():
            axes.plot(*np.transpose(line), color="#d7191c", linewidth=2, scalex=False, scaley=False)


def _initial_stresses(stage: StageResults, sketch: Sketch) -> Iterator[Plate]:
    frame = stage.smooth_frame()
    shown = [each for each in _STRESSES if (np.abs(each.values(frame)) > 1e-6).any()]
    if not shown:
        return
    section = detail(sketch) or whole(sketch)
    x = _vertical(stage, sketch, section)
    caption = f"At the end of stage {stage.name}, with compression positive."
    if section.width < _COLUMN * section.height:
        figure, ((graph,),) = panels(1, height=2.0)
    else:
        (figure, graph) = _stress_fields(stage, sketch, frame, shown, x)
        caption += (
            " The colours span the stresses in the ground; beyond that range they stay those of its ends."
            " The graph follows the dashed vertical."
        )
    _draw_vertical(graph, stage, x)
    yield Plate("initial-stress", "Initial stresses", caption, figure)


def _stress_fields(
    stage: StageResults, sketch: Sketch, frame: Frame, shown: list[Quantity], x: float
) -> tuple[Figure, Axes]:
    """Two panels to a row. The one after the fields is left for a graph."""
    window = (detail(sketch) or whole(sketch)).padded(0.01)
    count = len(shown) + 1
    gaps = [_BAR * (first < len(shown)) for first in range(0, count, 2)]
    figure, rows = section_rows([[window, window]] * len(gaps), gaps)
    tiles = [axes for row in rows for axes in row.panels]
    for number, quantity in enumerate(shown):
        colours = colours_between(0.0, _largest_in_ground(stage, sketch, frame, quantity))
        painted = paint(tiles[number], stage.by_material.grid, frame, quantity, colours, 0.0)
        place = (_LEFTS[number % 2], _HALF, rows[number // 2].floor + 0.38)
        add_colour_bar(figure, painted, quantity.title, colours, place)
        tiles[number].axvline(x, color="#0072b2", linestyle="--", linewidth=0.8)
    box = tiles[len(shown)].get_position()
    for axes in tiles[len(shown) :]:
        axes.remove()
    left = _LEFTS[len(shown) % 2]
    return figure, figure.add_axes((left, box.y0, _LEFTS[1] + _HALF - left, box.height))


def _vertical(stage: StageResults, sketch: Sketch, window: Window) -> float:
    """Well behind a wall that holds soil, where a hand check of the overburden is fair; else central."""
    if not sketch["structure"]:
        return (window.left + window.right) / 2
    (front, _, back, _) = sketch["structure"]
    if "earth_thrust" in stage.summary.get("structure", {}):
        return float(back + 0.9 * (window.right - back))
    return float(front + back) / 2


def _largest_in_ground(stage: StageResults, sketch: Sketch, frame: Frame, quantity: Quantity) -> float:
    """Without the structure, whose corners would take the whole range of colours."""
    values = quantity.values(frame)
    if sketch.get("structure_outline"):
        in_structure = shapely.intersects_xy(
            area_of(sketch["structure_outline"]), stage.by_material.grid.points
        )
        values = values if in_structure.all() else values[~in_structure]
    return float(np.nan_to_num(values).max()) or 1.0


def _draw_vertical(axes: Axes, stage: StageResults, x: float) -> None:
    levels = stage.grid.points[:, 1]
    x = float(np.clip(x, stage.grid.points[:, 0].min(), stage.grid.points[:, 0].max()))
    profile = stage.profile((x, levels.min()), (x, levels.max()))
    for column, scale, label, colour in _CURVES:
        if np.nan_to_num(profile[column]).any():
            axes.plot(scale * profile[column], profile["y"], label=label, color=colour)
    axes.set(xlabel=f"Stress at x = {x:.3g} m (kPa)", ylabel="y (m)")
    axes.axvline(0, color="0.15", linewidth=0.5)
    axes.grid(True)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0, handlelength=1.2)
