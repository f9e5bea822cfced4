"""A figure with the words that go round it."""

from dataclasses import dataclass

from matplotlib.figure import Figure


@dataclass(frozen=True)
class Plate:
    """`name` is the stem of its file."""

    name: str
    title: str
    caption: str
    figure: Figure
