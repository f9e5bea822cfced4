"""A section that is drawn in CAD."""

from functools import cached_property
from typing import TYPE_CHECKING

from pydantic import Field, field_validator

from fem.model.base import FilePath, Flag, Name, Table
from fem.model.units import Length, Point, to_si

if TYPE_CHECKING:
    from meshes.cad import Sheet

DEFAULT_GAP = 0.005  # m


class Drawing(Table):
    """A DXF file. Its closed outlines become regions by their layer, and its open lines edges."""

    file: FilePath
    """The DXF file."""
    unit: Name | None = None
    """Its unit of length, such as "mm". Left out, the one that its header states."""
    gap: Length = Field(default=DEFAULT_GAP, ge=1e-5, le=1)
    """Gaps up to this are closed, and reported. Curves become chords that stray by at most half of it."""
    ignore: tuple[Name, ...] = ()
    """Layers that are no part of the section. `*` stands for any text."""
    origin: Point = (0.0, 0.0)
    """The point of the drawing that becomes x = 0, y = 0."""
    mirror: Flag = False
    """Turn it left for right about the origin, where the sea is drawn on the right."""

    @field_validator("unit")
    @classmethod
    def _is_length(cls, unit: str | None) -> str | None:
        if unit is not None:
            to_si(f"1 {unit}", "m")
        return unit

    def sheet(self) -> "Sheet":
        """The lines of the file. It is read once, so that all of a run sees the same drawing."""
        return self._sheet

    @cached_property
    def _sheet(self) -> "Sheet":
        from meshes.cad import read_sheet  # loads ezdxf

        unit = None if self.unit is None else to_si(f"1 {self.unit}", "m")
        return read_sheet(self.file, self.gap, unit, self.ignore)
