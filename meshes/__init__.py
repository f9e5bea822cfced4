"""Shapes and names: sections, meshing, mesh files and splitting along joints, in SI units."""

from meshes.halving import halve
from meshes.mesh import Mesh, MeshError, Seam
from meshes.naming import name_edges
from meshes.polygons import estimate_nodes, mesh_polygons
from meshes.readers import read_mesh
from meshes.splitting import Along, Between, split
from meshes.writing import write_mesh

__all__ = [
    "Along",
    "Between",
    "Mesh",
    "MeshError",
    "Seam",
    "estimate_nodes",
    "halve",
    "mesh_polygons",
    "name_edges",
    "read_mesh",
    "split",
    "write_mesh",
]
