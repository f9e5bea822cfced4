"""Results along a line: the ground behind a wall, and a vertical in the seabed."""

from collections.abc import Iterator

import numpy as np
import shapely

from fem.plotting import legend_above, panels
from fem.results.reading import StageResults
from fem.results.report.plate import Plate
from fem.results.report.windows import Sketch, whole

_SEABED_PANELS = (
    ("pore_pressure.amplitude", "Pore pressure (kPa)", 1e-3),
    ("pore_pressure.phase", "Its phase lag (°)", 1.0),
    ("uy.amplitude", "Vertical displacement (mm)", 1e3),
    ("stress_xx.amplitude", "Horizontal effective stress (kPa)", 1e-3),
    ("stress_yy.amplitude", "Vertical effective stress (kPa)", 1e-3),
    ("stress_xy.amplitude", "Shear stress (kPa)", 1e-3),
)
_MARKS = 20


def profile_plates(stage: StageResults, sketch: Sketch) -> Iterator[Plate]:
    """Those that the stage has the results for."""
    structure = stage.summary.get("structure", {})
    retains_soil = "earth_thrust" in structure or ("apron_step" in structure and sketch.get("wall_plate"))
    if retains_soil and stage.summary["type"] != "harmonic" and stage.has_fields:
        yield from _ground_surface(stage, sketch)
    if "profile" in stage.tables:
        yield _seabed(stage)
        if "overburden" in stage.table("profile"):
            yield _liquefaction(stage)


def _ground_surface(stage: StageResults, sketch: Sketch) -> Iterator[Plate]:
    back = sketch["structure"][2] if sketch["structure"] else sketch["plates"][sketch["wall_plate"]][0][0]
    points = stage.grid.points
    sides = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in sketch["outline"]])
    surface = shapely.multilinestrings(sides[sides[:, 1, 0] < sides[:, 0, 0]])  # the section is on the left
    tolerance = 1e-6 * whole(sketch).width
    behind = np.flatnonzero(points[:, 0] > back + tolerance)
    nodes = behind[shapely.dwithin(surface, shapely.points(points[behind]), tolerance)]
    if len(nodes) < 2:
        return
    # Where a joint meets the surface, two nodes share a place: the seaward cell's comes first.
    cells = stage.grid.cells
    beside = np.zeros(len(points))
    beside[cells[cells >= 0]] = np.repeat(points[cells[:, :3], 0].mean(axis=1), (cells >= 0).sum(axis=1))
    nodes = nodes[np.lexsort((beside[nodes], points[nodes, 0]))]
    ux, uy = 1e3 * stage.frame().point_data["displacement"][nodes].T
    figure, ((axes,),) = panels(1, height=1.5)
    distance = points[nodes, 0] - back
    axes.plot(distance, -uy, label="settlement")
    axes.plot(distance, -ux, label="seaward movement")
    axes.set(xlabel="Distance behind the wall (m)", ylabel="Movement (mm)", xlim=(0, distance[-1]))
    axes.invert_yaxis()
    legend_above(axes)
    yield Plate(
        "settlement", "Settlement behind the wall", "The ground surface at the end of the stage.", figure
    )


def _seabed(stage: StageResults) -> Plate:
    profile = stage.table("profile")
    exact = stage.table("exact") if "exact" in stage.tables else None
    figure, grid = panels(2, 3, height=1.9)
    for axes, (column, label, scale) in zip(grid.flat, _SEABED_PANELS, strict=True):
        if exact is None:
            axes.plot(scale * profile[column], profile["depth"])
        else:
            axes.plot(scale * exact[column], exact["depth"], color="0.15", linewidth=0.9, label="exact")
            marks = slice(None, None, max(1, len(profile["depth"]) // _MARKS))
            look = {"markersize": 3.5, "fillstyle": "none", "color": "C1", "label": "finite elements"}
            axes.plot(scale * profile[column][marks], profile["depth"][marks], "o", clip_on=False, **look)
        axes.set(xlabel=label, ylim=(profile["depth"][-1], 0))
        if column.endswith("amplitude"):
            axes.set_xlim(left=0)
    for axes in grid[:, 0]:
        axes.set_ylabel("Depth below the bed (m)")
    legend_above(grid[0, -1])
    caption = f"Amplitudes of the wave's effect, on the vertical at x = {stage.summary['seabed']['x']:.4g} m."
    if exact is not None:
        caption += " The line is the exact solution of Biot's equations for a uniform bed without inertia."
    return Plate("seabed", "Seabed profiles", caption, figure)


def _liquefaction(stage: StageResults) -> Plate:
    """The top of the bed, where the wave's stress comes nearest to the weight that holds the grains down."""
    profile = stage.table("profile")
    depth = profile["depth"]
    relief = profile["stress_yy.amplitude"] / 1e3
    overburden = profile["overburden"] / 1e3
    liquefied = stage.summary["seabed"]["liquefaction_depth"]
    # Below this depth the overburden is over twice the most that the wave takes off it.
    safe = float(np.interp(2 * relief.max(), overburden, depth))
    reach = min(max(safe, 2 * liquefied, depth[min(3, len(depth) - 1)]), depth[-1])
    shown = slice(np.searchsorted(depth, reach) + 1)
    figure, ((stresses, left),) = panels(1, 2, height=2.1)
    stresses.plot(overburden[shown], depth[shown], color="0.15", label="overburden")
    stresses.plot(relief[shown], depth[shown], color="C1", label="wave's amplitude")
    stresses.set(xlabel="Vertical effective stress (kPa)", ylabel="Depth below the bed (m)", xlim=(0, None))
    legend_above(stresses)
    left.plot((overburden - relief)[shown], depth[shown])
    left.axvline(0, color="0.15", linewidth=0.6)
    left.set_xlabel("Overburden less the amplitude (kPa)")
    left.set_title(f"Liquefied to a depth of {liquefied:.3g} m" if liquefied else "No depth is liquefied")
    for axes in (stresses, left):
        axes.set_ylim(reach, 0)
        if liquefied:
            axes.axhspan(0, liquefied, color="C1", alpha=0.15, linewidth=0)
    caption = (
        "The buoyant overburden, and the amplitude of the vertical effective stress that the wave causes. "
        "Where the amplitude is the greater, the bed liquefies for a moment in each wave"
    )
    caption += ": that depth is shaded." if liquefied else "."
    return Plate("liquefaction", "Overburden and liquefied depth", caption, figure)
