"""Mesh files of other programs, recognised by their content.

MSH and Abaqus files are parsed here: gmsh may run a file as a script, and meshio refuses valid ones.
VTK reads VTU, and meshio the rest.
"""

import math
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from meshes.mesh import Mesh, MeshError
from meshes.readers import unread
from meshes.readers.abaqus import read_abaqus
from meshes.readers.abaqus_keywords import is_abaqus
from meshes.readers.building import build_mesh
from meshes.readers.isolating import read_isolated
from meshes.readers.listing import Listing, damaged, file_bytes
from meshes.readers.msh import read_msh
from meshes.readers.through_meshio import list_meshio, meshio_format, read_with_meshio
from meshes.readers.vtu import read_vtu
from meshes.topology import name_bounding_box

if TYPE_CHECKING:
    import meshio

Source: TypeAlias = "str | os.PathLike[str] | meshio.Mesh"


def read_mesh(path: Source, scale: float = 1.0) -> Mesh:
    """Read a gmsh MSH 2.2 or 4.1, Abaqus or VTU file, or any other that meshio reads.

    Cells become quadratic and anticlockwise, and keep their shape. Groups become regions and edges, and
    `left`, `right`, `bottom` and `top` name the outline on the bounding box unless the file uses them.
    The mesh's `warnings` and `notes` tell what was left out, joined or renamed.

    Args:
        path: of the file, or a `meshio.Mesh`.
        scale: the file's unit of length, m.

    Raises:
        MeshError: for a damaged file, cells that are tangled or not plane, or parts that touch without
            sharing nodes. Places are given in the file's unit.
    """
    return name_bounding_box(read_with_own_names(path, scale))


def read_with_own_names(path: Source, scale: float = 1.0) -> Mesh:
    """As `read_mesh`, with only the edges that the file names."""
    if not 0 < scale < math.inf:
        raise MeshError(f"the scale of a mesh must be a positive number, not {scale}")
    is_file = isinstance(path, str | os.PathLike)
    try:
        mesh = build_mesh(_parse(Path(path)) if is_file else list_meshio(path))
    except MeshError as error:
        raise MeshError(f"{path if is_file else 'the meshio mesh'}: {error}") from error
    return replace(mesh, points=mesh.points * scale)


def _parse(path: Path) -> Listing:
    data = file_bytes(path)
    try:
        if re.search(rb"(?m)^\$MeshFormat\s", data[:65536]):
            return read_msh(data)
        if re.search(rb"<VTKFile[^>]*[\"']UnstructuredGrid", data[:65536]):
            return read_isolated(read_vtu, path)
        unread.refuse_known(path, data)
        if is_abaqus(data):
            return read_abaqus(data, path.parent)
    except MeshError:
        raise
    except (ValueError, LookupError, OverflowError) as error:
        raise damaged(error) from error
    if meshio_format(path, data):
        return read_isolated(read_with_meshio, path)
    raise unread.unknown(path)
