"""Mesh files of other programs, recognised by their content.

These are parsed here, not by gmsh, which may run a file as a script, nor by meshio, which refuses
valid files and drops cells that it does not know.
"""

import lzma
import math
import os
import re
import zlib
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import ParseError

from meshes.mesh import Mesh, MeshError
from meshes.readers.abaqus import read_abaqus
from meshes.readers.building import build_mesh
from meshes.readers.listing import Listing, file_bytes
from meshes.readers.msh import read_msh
from meshes.readers.vtu import read_vtu
from meshes.topology import name_bounding_box

_DAMAGE = (ValueError, LookupError, OverflowError, ParseError, zlib.error, lzma.LZMAError)
_GEO_COMMAND = rb"(?m)^\s*((Point|Line|Rectangle|Disk|Plane Surface|SetFactory)\s*\(|(Include|Merge)\s*\")"


def read_mesh(path: str | os.PathLike[str], scale: float = 1.0) -> Mesh:
    """Read a gmsh MSH 2.2 or 4.1, Abaqus or VTU file, of which `scale` is the unit of length in metres.

    Cells become quadratic and anticlockwise, and keep their shape. Groups become regions and edges, and
    `left`, `right`, `bottom` and `top` name the outline on the bounding box unless the file uses them.

    Args:
        path: of the file.
        scale: the file's unit of length, m.

    Raises:
        MeshError: for a damaged file, cells that are tangled or not plane, or parts that touch without
            sharing nodes. Places are given in the file's unit.
    """
    return name_bounding_box(read_with_own_names(path, scale))


def read_with_own_names(path: str | os.PathLike[str], scale: float = 1.0) -> Mesh:
    """As `read_mesh`, with only the edges that the file names."""
    if not 0 < scale < math.inf:
        raise MeshError(f"the scale of a mesh must be a positive number, not {scale}")
    try:
        mesh = build_mesh(_parse(Path(path)))
    except MeshError as error:
        raise MeshError(f"{path}: {error}") from error
    return replace(mesh, points=mesh.points * scale)


def _parse(path: Path) -> Listing:
    data = file_bytes(path)
    try:
        if re.search(rb"(?m)^\$MeshFormat\s", data[:65536]):
            return read_msh(data)
        if b"<VTKFile" in data[:65536]:
            return read_vtu(data)
        if re.search(rb"(?im)^[ \t]*\*(node|include)\b", data):
            return read_abaqus(data, path.parent)
    except MeshError:
        raise
    except _DAMAGE as error:
        raise MeshError(f"the file is damaged or cut short ({str(error)[:200]}); export it again") from error
    if path.suffix.lower() == ".geo" or re.search(_GEO_COMMAND, data[:65536]):
        raise MeshError(
            "this is a gmsh script, which could run commands, and not a mesh; if you trust it, mesh it with: "
            f'gmsh -2 "{path}" -o "{path.with_name(path.stem + "-mesh.msh")}"'
        )
    raise MeshError("this is not a gmsh MSH (2.2 or 4.1), Abaqus .inp or VTK .vtu mesh")
