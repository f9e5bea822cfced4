"""Views of a section in true proportions."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fem.plotting import PAGE_WIDTH

Sketch: TypeAlias = Mapping[str, Any]  # the content of section.json

_LEFT, _RIGHT, _ABOVE, _BELOW, _TALLEST = 0.62, 0.14, 0.27, 0.46, 2.75  # inches
_STEPS = (1, 2, 5, 10)  # between ticks
_SLIMMEST = 0.4  # of a padded window: its width over its height
_SEAWARD_HEIGHTS, _LANDWARD_HEIGHTS = 1.5, 2.5  # of the structure, in a detail


class Window(NamedTuple):
    """A rectangle of the section (m)."""

    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        """Of the part of the section that it shows, m."""
        return self.right - self.left

    @property
    def height(self) -> float:
        """Of the part of the section that it shows, m."""
        return self.top - self.bottom

    def padded(self, share: float) -> "Window":
        """With a margin all round, as a share of the longer side. A thin column gets room for its ticks."""
        margin = share * max(self.width, self.height)
        beside = max(margin, (_SLIMMEST * self.height - self.width) / 2)
        return Window(self.left - beside, self.bottom - margin, self.right + beside, self.top + margin)


def whole(sketch: Sketch) -> Window:
    """All of the solid."""
    return Window(*sketch["bounds"])


def detail(sketch: Sketch) -> Window | None:
    """The structure and the ground near it, where that is much less than the whole."""
    box = sketch["structure"] or _round_the_wall(sketch)
    if not box:
        return None
    section = whole(sketch)
    (front, base, back, crest) = box
    ahead = _SEAWARD_HEIGHTS * (crest - base)
    behind = _LANDWARD_HEIGHTS * (crest - base)
    near = section._replace(
        left=max(section.left, front - ahead),
        right=min(section.right, back + behind),
        bottom=max(section.bottom, base - ahead),
    )
    return near if near.width < 0.7 * section.width else None


def _round_the_wall(sketch: Sketch) -> list[float] | None:
    """The box round the plate that is the structure."""
    if not sketch.get("wall_plate"):
        return None
    x, y = zip(*sketch["plates"][sketch["wall_plate"]], strict=True)
    return [min(x), min(y), max(x), max(y)] if max(y) - min(y) > max(x) - min(x) else None


def section_panels(windows: Sequence[Window], footer: float) -> tuple[Figure, list[Axes]]:
    """A panel for each window, one under another, with `footer` inches left free below them."""
    gaps = [0.0] * (len(windows) - 1) + [footer]
    figure, rows = section_rows([[window] for window in windows], gaps)
    return figure, [row.panels[0] for row in rows]


class PanelRow(NamedTuple):
    """Panels side by side, and the level at which the free space under them ends, in inches."""

    panels: list[Axes]
    floor: float


def section_rows(rows: Sequence[Sequence[Window]], gaps: Sequence[float]) -> tuple[Figure, list[PanelRow]]:
    """A panel for each window, row by row, with `gaps` inches left free below each row."""
    rooms = [(PAGE_WIDTH - _RIGHT) / len(row) - _LEFT for row in rows]
    scales = [
        min(min(room / window.width, _TALLEST / len(row) ** 0.5 / window.height) for window in row)
        for row, room in zip(rows, rooms, strict=True)
    ]
    heights = [scale * max(window.height for window in row) for scale, row in zip(scales, rows, strict=True)]
    total = sum(heights) + len(rows) * (_ABOVE + _BELOW) + sum(gaps)
    figure = Figure((PAGE_WIDTH, total))
    top = total
    made = []
    for row, room, scale, height, gap in zip(rows, rooms, scales, heights, gaps, strict=True):
        bottom = top - _ABOVE - height
        panels = []
        for column, window in enumerate(row):
            width = scale * window.width
            left = _LEFT + column * (_LEFT + room) + (room - width) / 2
            box = (left / PAGE_WIDTH, bottom / total, width / PAGE_WIDTH, scale * window.height / total)
            axes = figure.add_axes(box, xlabel="x (m)", ylabel="y (m)")
            axes.set(xlim=(window.left, window.right), ylim=(window.bottom, window.top))
            axes.locator_params("x", nbins=int(min(max(1.8 * width, 2), 10)), steps=_STEPS)
            axes.locator_params("y", steps=_STEPS)
            # A label that finds its own place measures every tick first, which is slow.
            axes.xaxis.set_label_coords(0.5, -0.26 / (scale * window.height))
            axes.yaxis.set_label_coords(-0.45 / width, 0.5)
            panels.append(axes)
        top = bottom - _BELOW - gap
        made.append(PanelRow(panels, top))
    return figure, made
