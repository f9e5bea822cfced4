"""Two runs side by side, and their difference. Their meshes need not be the same."""

from collections.abc import Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from matplotlib.figure import Figure

from fem.arrays import Bools, Floats, Ints
from fem.errors import InputError
from fem.plotting import figure_bytes, literal, styled
from fem.results.by_material import centroids
from fem.results.differences import Change, changed_inputs, changed_results
from fem.results.grid import Frame
from fem.results.inputs import SKETCH, read_inputs, read_json
from fem.results.reading import Results, StageResults, open_results
from fem.results.report.field_figures import paint
from fem.results.report.section_figure import area_of
from fem.results.report.windows import section_rows
from fem.results.report.writing import most_moved_stage
from fem.results.sampling import Sampler
from fem.results.tables import UnknownNameError
from fem.results.viewer.drawing import add_colour_bar
from fem.results.viewer.framing import Extent, imposed_colours, window_of
from fem.results.viewer.picture import check_picture_path
from fem.results.viewer.quantities import Quantity, quantities

_BAR = 0.55  # inches
_ROUNDING = 1e-9  # of a field's largest value: a smaller difference is none


class Largest(NamedTuple):
    """A value in SI, and the point at which it lies (m)."""

    value: float
    x: float
    y: float


def compare(
    a: Results | str | PathLike[str],
    b: Results | str | PathLike[str],
    field: str = "displacement",
    stage: str | tuple[str, str] | None = None,
) -> "Comparison":
    """Set the end of a stage of run B against that of run A.

    Args:
        a, b: results, or their folders.
        field: a field of the section or a component, such as `displacement.x` or `effective_stress.yy`.
        stage: its name, or a name for each run. By default, the stage that moved most in A.

    Raises:
        InputError: a run lacks the stage or the field, or the two sections have nothing in common.
    """
    first = a if isinstance(a, Results) else open_results(a)
    second = b if isinstance(b, Results) else open_results(b)
    if stage is None:
        stage = (most_moved_stage(first) or first.stage()).name
    names = (stage, stage) if isinstance(stage, str) else stage
    if len(names) != 2:
        raise InputError(f"stage should be one name, or one for each run; got {stage!r}")
    return Comparison((first, second), (first[names[0]], second[names[1]]), field)


class Comparison:
    """What `compare` gives. The arrays are in SI, with a row for each of `points`.

    Attributes:
        points: (n, 2) the nodes of run A, or for a field of the cells, their centres.
        a, b: the field in each run there; NaN where a run has no section, or no such field.
        difference: B less A. For a whole vector it is the length of that difference. It is NaN also where
            one run has its structure and the other has ground.
        warnings: reasons to distrust the comparison.
    """

    def __init__(
        self, runs: tuple[Results, Results], stages: tuple[StageResults, StageResults], field: str
    ) -> None:
        self._runs = runs
        self._stages = stages
        self._frames = [stage.smooth_frame() for stage in stages]
        self._quantity = _quantity(stages[0], self._frames[0], field)
        _quantity(stages[1], self._frames[1], field)
        (self.points, inward, cells) = _places(stages[0], self._quantity)
        sampler = Sampler(stages[1].by_material.grid, self.points, inward)
        if not sampler.is_inside.any():
            raise InputError("the two sections do not overlap, so they have no difference")
        name = self._quantity.field
        own = {**self._frames[0].point_data, **self._frames[0].cell_data}[name]
        other = sampler.fields(self._frames[1])[name]
        change = other - own
        # Where a wider wall stands in the place of soil, the two values are not of the same thing.
        is_wall = [_structure_cells(run, stage) for run, stage in zip(runs, stages, strict=True)]
        if all(each.any() for each in is_wall):
            change[sampler.fields(Frame({}, {"wall": is_wall[1]}))["wall"] != is_wall[0][cells]] = np.nan
        change[np.abs(change) < _ROUNDING * np.abs(np.nan_to_num(own)).max()] = 0.0
        self._change = self._as_frame(change)
        self.a = self._in_si(self._frames[0])
        self.b = self._in_si(self._as_frame(other))
        self.difference = self._in_si(self._change)
        if not np.isfinite(self.difference).any():
            raise InputError(f"there is no place at which both runs have a value of {field}")
        self.warnings = [
            f"run {letter} is not complete, so its last state may not be the end of the stage"
            for letter, run in zip("AB", runs, strict=True)
            if not run.complete
        ]

    @cached_property
    def inputs(self) -> list[Change]:
        """The values of the two models that differ, ready to print."""
        return list(changed_inputs(*(read_inputs(run.folder) for run in self._runs)))

    @cached_property
    def results(self) -> list[Change]:
        """The headline results of the two stages, ready to print."""
        return list(changed_results(self._stages[0].summary, self._stages[1].summary))

    @property
    def largest(self) -> Largest:
        """The difference of the greatest magnitude."""
        index = np.nanargmax(np.abs(self.difference))
        return Largest(float(self.difference[index]), *self.points[index].tolist())

    def figure(self, limits: Sequence[float] | None = None, extent: Extent = None) -> Figure:
        """A and B in the same colours on their undeformed sections, and the difference under them.

        Args:
            limits: (low, high) of the colours of A and B, in the unit of the picture, such as mm or kPa.
            extent: (left, right, bottom, top) in m, or "whole". By default, near the structure of A.
        """
        quantity = self._quantity
        window = window_of(self._runs[0], self._stages[0], extent)
        window = window.padded(0.012) if extent is None or isinstance(extent, str) else window
        shared = quantity.colour_scale(self._frames) if limits is None else imposed_colours(quantity, limits)
        own = quantity.colour_scale([self._change])
        with styled():
            figure, (above, below) = section_rows([[window, window], [window]], [_BAR, _BAR])
            for number, axes in enumerate(above.panels):
                grid = self._stages[number].by_material.grid
                painted = paint(axes, grid, self._frames[number], quantity, shared, 0.0)
                axes.set_title(literal(self.label(number), 48))
            add_colour_bar(figure, painted, quantity.title, shared, (0.25, 0.56, above.floor + 0.38))
            painted = paint(
                below.panels[0], self._stages[0].by_material.grid, self._change, quantity, own, 0.0
            )
            below.panels[0].set_title(f"{self._difference_name}. Grey: the runs have nothing alike there")
            add_colour_bar(figure, painted, f"Difference: {quantity.title}", own)
        return figure

    def save(
        self, path: str | PathLike[str], limits: Sequence[float] | None = None, extent: Extent = None
    ) -> None:
        """Write `figure(limits, extent)` as a .png, .svg or .pdf file."""
        kind = check_picture_path(Path(path), (".png", ".svg", ".pdf"))
        with styled():
            Path(path).write_bytes(figure_bytes(self.figure(limits, extent), kind[1:]))

    def label(self, number: int) -> str:
        """The letter, the folder and the stage of run A (0) or B (1)."""
        run = self._runs[number]
        state = "" if run.complete else " (not complete)"
        return f"{'AB'[number]}{state}: {run.folder.name}, stage {self._stages[number].name}"

    def __repr__(self) -> str:
        (value, x, y) = self.largest
        shown = f"{value / self._quantity.unit_size:.4g}"
        place = f" at x = {x:.4g} m, y = {y:.4g} m" if value else ""
        return f"{self._quantity.title}: the largest difference is {shown}{place}."

    @property
    def _difference_name(self) -> str:
        is_vector = {**self._change.point_data, **self._change.cell_data}[self._quantity.field].ndim == 2
        return "The length of B − A" if is_vector and self._quantity.component is None else "B − A"

    def _as_frame(self, values: Floats) -> Frame:
        fields = {self._quantity.field: values}
        return Frame(fields) if self._quantity.place == "points" else Frame({}, fields)

    def _in_si(self, frame: Frame) -> Floats:
        return self._quantity.values(frame) * self._quantity.unit_size


def _quantity(stage: StageResults, frame: Frame, field: str) -> Quantity:
    offered = {name: each for name, each in quantities(frame).items() if each.place != "joints"}
    if field not in offered:
        raise UnknownNameError.among("field", field, stage.folder, offered)
    return offered[field]


def _places(stage: StageResults, quantity: Quantity) -> tuple[Floats, Floats, Ints]:
    """Where run A holds a quantity; and for each place a direction into one of its cells, and that cell."""
    grid = stage.by_material.grid
    centres = centroids(grid)
    if quantity.place == "cells":
        return centres, np.array([0.0, 1.0]), np.arange(len(centres))
    used = grid.cells >= 0
    cell = np.zeros(len(grid.points), dtype=np.int64)
    cell[grid.cells[used]] = np.nonzero(used)[0]
    inward = centres[cell] - grid.points
    inward[~inward.any(axis=1)] = 1.0  # a node at the centre of its cell
    return grid.points, inward, cell


def _structure_cells(run: Results, stage: StageResults) -> Bools:
    sketch = read_json(run.folder, SKETCH) if (run.folder / SKETCH).exists() else {}
    area = area_of(sketch.get("structure_outline") or [])
    return np.asarray(shapely.contains_xy(area, centroids(stage.grid)))
