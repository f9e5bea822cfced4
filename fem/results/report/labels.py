"""Names beside points, placed so that none is printed over another."""

from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

_SIZE = 7  # points, as are all lengths here
_LINE = 10.0
_GAP = 4.0
_MARK = 2.5
_MOST_LINES = 40
_BACKING = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5}
_LEADER = {"arrowstyle": "-", "linewidth": 0.4, "shrinkA": 0, "shrinkB": 2}


def label_points(axes: Axes, labels: Sequence[tuple[str, tuple[float, float]]]) -> None:
    """Write each text near its point. One that has to stand further off gets a line to it.

    A text for which the panel has no room left is not written.
    """
    to_points = 72 / axes.figure.dpi
    panel = Bbox(axes.bbox.get_points() * to_points)
    spots = [axes.transData.transform(at) * to_points for _, at in labels]
    taken = [Bbox([spot - _MARK, spot + _MARK]) for spot in spots]
    for (text, at), (x, y) in zip(labels, spots, strict=True):
        trial = axes.text(0, 0, text, size=_SIZE)
        width = trial.get_window_extent().width * to_points
        trial.remove()
        for right, up in _offsets(width):
            box = Bbox.from_bounds(x + right, y + up, width, _LINE - 1)
            is_on_panel = panel.y0 <= box.y0 and box.y1 <= panel.y1
            is_on_page = box.x0 >= panel.x0 or right > 0
            if is_on_panel and is_on_page and not box.count_overlaps(taken):
                taken.append(box)
                leader: dict[str, Any] = {} if -_LINE - 2 < up < 3 else {"arrowprops": _LEADER}
                look: dict[str, Any] = {"size": _SIZE, "va": "bottom", "bbox": _BACKING, "zorder": 5}
                axes.annotate(text, at, (right, up), textcoords="offset points", **look, **leader)
                break


def _offsets(width: float) -> Iterator[tuple[float, float]]:
    """From a point to the lower left corner of its text, the nearest first."""
    for line in range(_MOST_LINES):
        for right in (_GAP, -_GAP - width):
            yield right, -_LINE * (line + 1) - 1
            yield right, _LINE * line + 2
