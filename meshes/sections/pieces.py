"""A piece of a section, before those in front of it are cut out of it."""

from dataclasses import dataclass, replace

import shapely


@dataclass(frozen=True)
class Piece:
    """The area that lies within all of `shapes`.

    Attributes:
        part: what it is made of.
        step: the step of construction that adds it; None if it is there from the start.
        is_dredged: whether it is dug out after construction.
    """

    part: str
    step: str | None
    shapes: tuple[shapely.Geometry, ...]
    is_dredged: bool = False

    def within(self, shape: shapely.Geometry) -> "Piece":
        """What of it lies in one more shape."""
        return replace(self, shapes=(*self.shapes, shape))
