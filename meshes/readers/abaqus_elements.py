"""What each type of Abaqus element is to a plane-strain section."""

import re
from dataclasses import dataclass

_CELL = re.compile(r"(CPEG?|CPS|[AD]?CG?AX|[AD]C2D|M3D|R3D|STRI|S)([34689])")
_LINE = re.compile(r"(?:T[23]D|R2D|RB2D|[SM]AX|PIPE2|RAX)([123])|B[23]([123])")
_INFINITE = re.compile(r"CIN(?:PE|PS|AX)([45])|ACIN(?:2D|AX)([23])")
_FITTING = re.compile(r"MASS|ROTARYI|SPRING|DASHPOT|CONN|GAP")  # no part of the section's shape
_SOLID = re.compile(r"[AD]?C3D|SC\d")
_FAMILIES = {
    "CPEG": "generalised plane-strain",
    "CPS": "plane-stress",
    "CAX": "axisymmetric",
    "CGAX": "axisymmetric",
    "DCAX": "axisymmetric",
    "ACAX": "axisymmetric acoustic",
    "AC2D": "acoustic",
    "DC2D": "heat-transfer",
    "M3D": "membrane",
    "R3D": "rigid",
    "STRI": "shell",
    "S": "shell",
}


@dataclass(frozen=True)
class Kind:
    """A type of element.

    Attributes:
        nodes: how many it lists; None where only its line of data shows that.
        corners: 3 or 4 for a cell, 2 for a line, and 0 for one that is left out.
        family: what it is, unless a plane-strain cell.
    """

    nodes: int | None
    corners: int
    family: str = ""


def kind_of(name: str) -> Kind | None:
    """None for a type that a section cannot hold or do without."""
    if cell := _CELL.match(name):
        return Kind(int(cell[2]), 3 if cell[2] in "36" else 4, _FAMILIES.get(cell[1], ""))
    if line := _LINE.match(name):
        is_quadratic = line[2] == "2" or line[1] == ("2" if name.startswith(("SAX", "MAX", "PIPE")) else "3")
        return Kind(3 if is_quadratic else 2, 2, "beam" if line[2] else "line")
    if infinite := _INFINITE.match(name):
        return Kind(int(infinite[1] or infinite[2]), 0, "infinite")
    return Kind(None, 0, "point, spring or connector") if _FITTING.match(name) else None


def is_solid(name: str) -> bool:
    """Whether a type is three-dimensional."""
    return _SOLID.match(name) is not None
