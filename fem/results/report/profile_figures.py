"""Results along a line: the ground behind a wall, its joints, and a vertical in the seabed."""

from collections.abc import Iterator

import numpy as np
import shapely

from fem.plotting import legend_above, literal, panels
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
_MOST_JOINTS = 3


def profile_plates(stage: StageResults, sketch: Sketch) -> Iterator[Plate]:
    """Those that the stage has the results for."""
    if "structure" in stage.summary and stage.summary["type"] != "harmonic" and stage.has_fields:
        if "earth_thrust" in stage.summary["structure"]:
            yield from _ground_surface(stage, sketch)
        yield from _joint_pressures(stage, sketch)
    if "profile" in stage.tables:
        yield _seabed(stage)


def _ground_surface(stage: StageResults, sketch: Sketch) -> Iterator[Plate]:
    back = sketch["structure"][2]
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


def _joint_pressures(stage: StageResults, sketch: Sketch) -> Iterator[Plate]:
    grid = stage.joint_grid
    fields = stage.frame().joint_data
    # Results with no raw stress beside it hold the nodal one, whose spikes would mislead.
    if grid is None or "raw_normal_stress" not in fields:
        return
    numbers = np.unique(grid.cell_data["joint"])[:_MOST_JOINTS]
    figure, (row,) = panels(1, len(numbers), height=1.6)
    for axes, number in zip(row, numbers, strict=True):
        faces = grid.cells[grid.cell_data["joint"] == number][:, [0, 2, 1]]
        pressure = -1e-3 * fields["normal_stress"][faces].T
        x, y = grid.points[faces].T
        if np.ptp(x) >= np.ptp(y):
            axes.plot(x, pressure, color="C0")
            axes.set(xlabel="x (m)", ylabel="Pressure (kPa)", ylim=(0, None))
        else:
            axes.plot(pressure, y, color="C0")
            axes.set(xlabel="Pressure (kPa)", ylabel="y (m)", xlim=(0, None))
        axes.set_title(f"{literal(list(sketch['joints'])[number], 16)}: up to {pressure.max():z.0f} kPa")
    caption = (
        "Effective pressure at the end of the stage, smoothed with its force and moment kept. At the edge of "
        "a stiff base it rises as the mesh is refined, until the soil yields."
    )
    yield Plate("joint-pressure", "Pressure on the joints", caption, figure)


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
