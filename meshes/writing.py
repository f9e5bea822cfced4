"""Save a mesh with its names, so that a model can use one that was made in Python."""

import os
from pathlib import Path

import numpy as np

from meshes.mesh import Ints, Mesh, MeshError

_GMSH_TYPES = {3: 8, 6: 9, 9: 10}  # by the number of nodes


def write_mesh(mesh: Mesh, path: str | os.PathLike[str]) -> None:
    """Write a gmsh MSH 2.2 file, in which regions and edges are physical groups.

    meshio cannot write groups that overlap, as an imported mesh's may.

    Args:
        mesh: one that has not been split.
        path: of the file.
    """
    if mesh.seams:
        raise MeshError("a mesh that has been split cannot be written; write it first, and give joints later")
    groups = [(2, name, mesh.cells[cells]) for name, cells in mesh.regions.items()]
    groups += [(1, name, _lines(mesh, faces)) for name, faces in mesh.edges.items()]
    names = []
    elements: list[str] = []
    for tag, (dimension, name, members) in enumerate(groups, 1):
        if not name.isprintable():
            raise MeshError(f"the name {name!r} cannot be written")
        names.append(f'{dimension} {tag} "{name}"')
        for row in members.tolist():
            nodes = [str(node + 1) for node in row if node >= 0]
            elements.append(f"{len(elements) + 1} {_GMSH_TYPES[len(nodes)]} 2 {tag} {tag} {' '.join(nodes)}")
    points = [f"{number} {x!r} {y!r} 0" for number, (x, y) in enumerate(mesh.points.tolist(), 1)]
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for section, rows in {"PhysicalNames": names, "Nodes": points, "Elements": elements}.items():
        lines += [f"${section}", str(len(rows)), *rows, f"$End{section}"]
    Path(path).write_text("\n".join(lines) + "\n", encoding="utf-8")


def _lines(mesh: Mesh, faces: Ints) -> Ints:
    """Each face once, though an edge inside the mesh lists it from both sides."""
    nodes = mesh.face_nodes(faces)
    return nodes[np.unique(nodes[:, 2], return_index=True)[1]]
