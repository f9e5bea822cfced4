"""The small tables of a model: regions, mesh, water, structure, probes and limits."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from fem.constants import WATER_DENSITY
from fem.model.base import FilePath, Flag, KeyFault, Name, Table
from fem.model.members import MomentPerLength
from fem.model.units import Angle, Density, ForcePerLength, Length, Number, Point, to_si

MAX_POINTS = 100_000

Polyline = Annotated[tuple[Point, ...], Field(min_length=2, max_length=MAX_POINTS)]
Support = Literal["fixed", "roller", "periodic", "absorbing", "free-field"]


class Region(Table):
    """A part of the section. Regions that touch are bonded, unless a joint parts them."""

    material: Name
    """The name of a material."""
    polygon: tuple[Point, ...] | None = Field(default=None, min_length=3, max_length=MAX_POINTS)
    """Corners `[[x, y], ...]`, in either direction. A `mesh.file` or a `[drawing]` gives them by name."""


class Refinement(Table):
    """Smaller cells, whose size grows by at most 0.15 of the distance from an edge, or 0.35 from a zone."""

    on: Name | None = None
    """The name of an edge. Give this or `inside`."""
    inside: tuple[Point, ...] | None = Field(default=None, min_length=3, max_length=MAX_POINTS)
    """The corners `[[x, y], ...]` of a zone, whose outline the mesh need not follow."""
    size: Length = Field(gt=0)
    """Cell size on the edge, or in the zone."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.at_most_one("on", "inside")
        if self.on is None and self.inside is None:
            raise KeyFault("on", "is missing; name an edge, or give the corners of a zone as `inside`")
        return self


class Meshing(Table):
    """How the section is meshed, or the file that holds its mesh."""

    size: Length | None = Field(default=None, gt=0)
    """Largest cell size. Give this or `file`."""
    refine: tuple[Refinement, ...] = ()
    """Edges and zones with smaller cells."""
    cells: Literal["triangles", "quadrilaterals"] = "triangles"
    """Shape of the cells. Left out, quadrilaterals in a section whose soil can yield, or above `draft`."""
    file: FilePath | None = None
    """A gmsh, Abaqus or VTU mesh."""
    unit: Name = "m"
    """Unit of length in `file`."""

    @field_validator("unit")
    @classmethod
    def _is_length(cls, unit: str) -> str:
        if unit != "m":
            to_si(f"1 {unit}", "m")
        return unit

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.file and self.file.suffix.lower() == ".dxf":
            raise KeyFault("file", "is a drawing, and no mesh; give it as drawing.file, with a mesh.size")
        self.at_most_one("file", "size")
        if self.file and (self.refine or self.cells != "triangles"):
            raise KeyFault(
                "refine" if self.refine else "cells", "cannot change the mesh of a file; remove it"
            )
        if not self.file and self.unit != "m":
            raise KeyFault(
                "unit", "is the unit of a mesh file, and there is none; bare coordinates are metres"
            )
        return self


class Water(Table):
    """The sea and the ground water."""

    level: Length | None = None
    """Sea level. Left out, porous material is saturated throughout, and only `drained` edges drain."""
    residual_level: Length | None = None
    """Water table behind the structure."""
    density: Density = Field(default=WATER_DENSITY, gt=0)
    """Of the sea and the pore water."""
    hydrodynamic: Flag = True
    """Add Westergaard's mass to the structure's free faces."""
    drained: tuple[Name, ...] = ()
    """Edges through which pore water drains."""


class Structure(Table):
    """The body whose movement is reported, and compared with the rigid-body models."""

    region: Name | None = None
    """The name of a region. All that is bonded to it belongs to the structure. Give this or `plate`."""
    includes: tuple[Name, ...] = ()
    """Further regions that belong to it although joints part them, such as the blocks of one wall."""
    plate: Name | None = None
    """The name of a plate, such as a sheet-pile wall."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("region", "plate")
        if self.plate and self.includes:
            raise KeyFault("includes", "needs a structure that is a region")
        return self


class Probe(Table):
    """A point whose history is recorded."""

    at: Point
    """Its place, `[x, y]`."""
    region: Name | None = None
    """Picks the side of a joint."""
    plate: Name | None = None
    """Picks a plate in place of the soil."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.at_most_one("region", "plate")
        return self


class Bounds(Table):
    """The largest movements of the structure, either way."""

    crown_slide: Length | None = Field(default=None, gt=0)
    """Horizontal movement of the structure's seaward top corner, where port standards judge a wall."""
    crown_settlement: Length | None = Field(default=None, gt=0)
    """Vertical movement of that corner."""
    crown_over_height: Number | None = Field(default=None, gt=0, lt=1)
    """`crown_slide` over the structure's height, such as "1.5 %"."""
    apron_step: Length | None = Field(default=None, gt=0)
    """How far the ground right behind the wall sinks below the wall's back corner."""
    apron_settlement: Length | None = Field(default=None, gt=0)
    """The largest settlement of the ground behind the wall."""
    slide: Length | None = Field(default=None, gt=0)
    """Horizontal movement of the centre of the base."""
    settlement: Length | None = Field(default=None, gt=0)
    """Vertical movement of the centre of the base."""
    tilt: Angle | None = Field(default=None, gt=0)
    """Rotation."""
    wall_moment: MomentPerLength | None = Field(default=None, gt=0)
    """Bending moment in a structure that is a plate: the whole of it, at any time, construction included."""
    wall_shear: ForcePerLength | None = Field(default=None, gt=0)
    """Shear force in that plate, likewise."""
    wall_deflection: Length | None = Field(default=None, gt=0)
    """Deflection of that plate since it was placed, likewise."""
    anchor_force: ForcePerLength | None = Field(default=None, gt=0)
    """Force in any anchor, likewise."""

    @property
    def bounds(self) -> dict[str, float]:
        """The limits that are stated, by key."""
        return {key: value for key, value in self if key in Bounds.model_fields and value is not None}


class Limits(Bounds):
    """The largest movements that the design allows, either way, over all stages since construction."""

    since: Name | None = None
    """The stage from whose end movement counts. Left out, the last stage of construction."""
