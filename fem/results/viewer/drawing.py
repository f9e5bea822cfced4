"""A field on the deformed section, drawn by matplotlib. It needs no display and no OpenGL."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colorbar import Colorbar
from matplotlib.colors import Normalize
from matplotlib.tri import Triangulation

from fem.arrays import Floats
from fem.results.grid import Frame, Grid
from fem.results.viewer import geometry
from fem.results.viewer.quantities import ColourScale, Quantity


def draw_field(
    axes: Axes,
    grid: Grid,
    frame: Frame,
    quantity: Quantity,
    *,
    scale: float = 0.0,
    colours: ColourScale | None = None,
    joint_grid: Grid | None = None,
) -> ScalarMappable:
    """Draw a quantity in true proportions, over the original outline; return what a colour bar needs.

    `scale` magnifies the displacement. `colours` default to this frame's range. A quantity of the joints
    needs `joint_grid`.
    """
    colours = colours or quantity.colour_scale([frame])
    points = geometry.deformed(grid, frame.point_data, scale)
    values = quantity.values(frame)
    if quantity.place == "points":
        painted = _paint_points(axes, grid, points, values, colours)
    elif quantity.place == "cells":
        painted = _paint_cells(axes, grid, points, values, colours)
    elif joint_grid is None:
        raise ValueError(f"drawing {quantity.title} needs the joint grid")
    else:
        body = points[geometry.triangles(grid)[0]]
        axes.add_collection(PolyCollection(list(body), color="0.93", linewidths=0, antialiased=False))
        joint_points = geometry.deformed(joint_grid, frame.joint_data, scale)
        painted = _paint_joints(axes, joint_grid, joint_points, values, colours)
    outline = geometry.outline(grid)
    if scale:
        _draw_lines(axes, grid.points[outline], "0.6")
    _draw_lines(axes, points[outline], "0.1")
    axes.use_sticky_edges = False
    axes.margins(0.02, 0.04)
    axes.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    return painted


def add_colour_bar(axes: Axes, painted: ScalarMappable, quantity: Quantity, colours: ColourScale) -> Colorbar:
    """A labelled bar under the section."""
    bar = axes.figure.colorbar(painted, ax=axes, location="bottom", shrink=0.6, aspect=40, pad=0.03)
    bar.set_label(quantity.title, parse_math=False)
    if colours.states:
        bar.set_ticks(range(len(colours.states)), labels=colours.states)
    return bar


def _draw_lines(axes: Axes, lines: Floats, colour: str) -> None:
    """As one broken path, which makes a far smaller file than a collection does."""
    broken = np.pad(lines, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
    axes.plot(*broken.reshape(-1, 2).T, color=colour, linewidth=0.6)


def _paint_points(
    axes: Axes, grid: Grid, points: Floats, values: Floats, colours: ColourScale
) -> ScalarMappable:
    nodes = geometry.triangles(grid)[0]
    mesh = Triangulation(points[:, 0], points[:, 1], nodes, mask=~np.isfinite(values[nodes]).all(axis=1))
    levels = colours.levels()
    inside = 1e-9 * (levels[-1] - levels[0])  # a value on the last level would be left blank
    clipped = np.clip(values, levels[0] + inside, levels[-1] - inside)
    return axes.tricontourf(mesh, clipped, levels=levels, cmap=colours.colour_map)


def _paint_cells(
    axes: Axes, grid: Grid, points: Floats, values: Floats, colours: ColourScale
) -> ScalarMappable:
    nodes, cells = geometry.triangles(grid)
    mesh = Triangulation(points[:, 0], points[:, 1], nodes)
    norm = Normalize(colours.low, colours.high)
    return axes.tripcolor(mesh, facecolors=values[cells], cmap=colours.colour_map, norm=norm, rasterized=True)


def _paint_joints(
    axes: Axes, grid: Grid, points: Floats, values: Floats, colours: ColourScale
) -> ScalarMappable:
    """Each node colours the line as far as half way to the next, so that states are never blended."""
    nodes = geometry.joint_lines(grid)[:, [[0, 1], [1, 0], [1, 2], [2, 1]]].reshape(-1, 2)
    segments = np.stack([points[nodes[:, 0]], points[nodes].mean(axis=1)], axis=1)
    colour_map = colormaps[colours.colour_map]
    lines = LineCollection(
        list(segments),
        array=values[nodes[:, 0]],
        cmap=colour_map.resampled(len(colours.states)) if colours.states else colour_map,
        norm=Normalize(colours.low, colours.high),
        linewidths=5,
        antialiaseds=False,
        zorder=3,
    )
    axes.add_collection(lines)
    return lines
