"""Views of a section in true proportions."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fem.plotting import PAGE_WIDTH

Sketch: TypeAlias = Mapping[str, Any]  # the content of section.json

_LEFT, _RIGHT, _ABOVE, _BELOW, _TALLEST = 0.62, 0.14, 0.27, 0.46, 3.4  # inches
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
        """With a margin all round, as a share of the longer side."""
        margin = share * max(self.width, self.height)
        return Window(self.left - margin, self.bottom - margin, self.right + margin, self.top + margin)


def whole(sketch: Sketch) -> Window:
    """All of the solid."""
    return Window(*sketch["bounds"])


def detail(sketch: Sketch) -> Window | None:
    """The structure and the ground near it, where that is much less than the whole."""
    if not sketch["structure"]:
        return None
    section = whole(sketch)
    (front, base, back, crest) = sketch["structure"]
    ahead = _SEAWARD_HEIGHTS * (crest - base)
    behind = _LANDWARD_HEIGHTS * (crest - base)
    near = section._replace(
        left=max(section.left, front - ahead),
        right=min(section.right, back + behind),
        bottom=max(section.bottom, base - ahead),
    )
    return near if near.width < 0.7 * section.width else None


def section_panels(windows: Sequence[Window], footer: float) -> tuple[Figure, list[Axes]]:
    """A panel for each window, one under another, with `footer` inches left free below them."""
    room = PAGE_WIDTH - _LEFT - _RIGHT
    scales = [min(room / window.width, _TALLEST / window.height) for window in windows]
    heights = [scale * window.height for scale, window in zip(scales, windows, strict=True)]
    total = sum(heights) + len(windows) * (_ABOVE + _BELOW) + footer
    figure = Figure((PAGE_WIDTH, total))
    top = total
    panels = []
    for window, scale, height in zip(windows, scales, heights, strict=True):
        width = scale * window.width
        bottom = top - _ABOVE - height
        left = _LEFT + (room - width) / 2
        axes = figure.add_axes((left / PAGE_WIDTH, bottom / total, width / PAGE_WIDTH, height / total))
        axes.set(xlim=(window.left, window.right), ylim=(window.bottom, window.top))
        axes.set(xlabel="x (m)", ylabel="y (m)")
        panels.append(axes)
        top = bottom - _BELOW
    return figure, panels
