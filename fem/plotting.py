"""The style that every figure shares. Figures are made without pyplot, so they need no display.

with styled():
    figure, axes = panels(2)
    axes[0, 0].plot(x, y, label=literal(name))
    content = figure_bytes(figure, "svg")
"""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.text import Text
from numpy.typing import NDArray

PAGE_WIDTH = 7.2  # inches: the text of an A4 page
CREATOR = "quayfem"
# After Okabe and Ito: these stay distinct to colour-blind readers.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555", "#882255")

_JAPANESE_FONTS = ("Noto Sans CJK JP", "Yu Gothic", "Meiryo", "Hiragino Sans", "IPAexGothic", "IPAGothic")
_LONGEST_NAME = 40
_LEFT, _RIGHT, _BELOW, _ABOVE = 0.72, 0.14, 0.46, 0.27  # inches round each panel


def font_families() -> list[str]:
    """matplotlib's own font, then the first installed font that has Japanese."""
    installed = set(font_manager.get_font_names())
    return ["DejaVu Sans", *[name for name in _JAPANESE_FONTS if name in installed][:1]]


@contextmanager
def styled() -> Iterator[None]:
    """Make and save figures inside this. The user's own matplotlib settings are set aside, and restored."""
    style: dict[Any, Any] = {
        "font.family": [*font_families(), "sans-serif"],
        "font.sans-serif": ["DejaVu Sans"],
        "font.size": 8,
        "axes.titlesize": 8.5,
        "axes.titlelocation": "left",
        "axes.titley": 1.0,
        "axes.linewidth": 0.6,
        "axes.axisbelow": True,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-4, 6),
        "axes.prop_cycle": cycler(color=COLOURS),
        "lines.linewidth": 1.1,
        "grid.color": "0.88",
        "grid.linewidth": 0.5,
        "legend.frameon": False,
        "legend.columnspacing": 1.2,
        "legend.handletextpad": 0.5,
        "savefig.dpi": 200,
        "svg.fonttype": "none",  # text stays text, and the reader's own fonts supply any script
        "svg.hashsalt": CREATOR,
    }
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(style)
        yield


def literal(name: str, longest: int = _LONGEST_NAME) -> str:
    """A user's name, safe in a label: `$` starts no formula, and `_` hides no legend entry."""
    text = "".join(character if character.isprintable() else " " for character in name)
    text = text if len(text) <= longest else text[: longest - 1] + "…"
    return " " * text.startswith("_") + text.replace("$", r"\$")


def keep_literal(text: Text) -> None:
    """Show a user's own text as it is, on a figure that may have been made outside `styled`."""
    text.set_parse_math(False)
    text.set_fontfamily([*text.get_fontfamily(), *font_families()[1:]])


def panels(
    rows: int, columns: int = 1, height: float = 1.3, *, share_x: bool = False, footer: float = 0.0
) -> tuple[Figure, NDArray[Any]]:
    """A figure of the page's width, and its (rows, columns) gridded axes, each `height` inches high.

    The margins are fixed, because automatic layout doubles the cost of a figure. `footer` inches are left
    free below them.
    """
    gap = _ABOVE + (0.05 if share_x else _BELOW)
    whole = _ABOVE + rows * height + (rows - 1) * gap + _BELOW + footer
    width = (PAGE_WIDTH - _RIGHT) / columns - _LEFT
    figure = Figure((PAGE_WIDTH, whole))
    margins = {"left": _LEFT / PAGE_WIDTH, "right": 1 - _RIGHT / PAGE_WIDTH, "wspace": _LEFT / width}
    margins |= {"bottom": (_BELOW + footer) / whole, "top": 1 - _ABOVE / whole, "hspace": gap / height}
    grid: NDArray[Any] = figure.subplots(rows, columns, sharex=share_x, squeeze=False, gridspec_kw=margins)
    for axes in grid.flat:
        axes.grid(True)
        axes.locator_params("x", nbins=10 if columns == 1 else 5)
        axes.xaxis.set_label_coords(0.5, -0.26 / height)
        axes.yaxis.set_label_coords(-0.52 / width, 0.5)
    return figure, grid


def legend_above(axes: Axes) -> None:
    """A legend in one row over the right end of a panel, where it hides no data."""
    count = len(axes.get_legend_handles_labels()[1])
    if count:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=count, borderaxespad=0, borderpad=0.25)


def figure_bytes(figure: Figure, file_type: str) -> bytes:
    """The figure as a `png`, `svg` or `pdf` file. The same figure always gives the same bytes."""
    stamps: dict[str, dict[str, Any]] = {
        "png": {"metadata": {"Software": CREATOR}, "pil_kwargs": {"compress_level": 3}},
        "svg": {"metadata": {"Creator": CREATOR, "Date": None, "Format": None, "Type": None}},
        "pdf": {"metadata": {"Creator": CREATOR, "CreationDate": None}},
    }
    content = io.BytesIO()
    with warnings.catch_warnings():
        # An SVG needs no glyphs from here; in the other types the box that stands in is plain to see.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(content, format=file_type, **stamps[file_type])
    return content.getvalue()
