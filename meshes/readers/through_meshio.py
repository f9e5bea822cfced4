"""A `meshio.Mesh`, and the formats that meshio reads for us."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from meshes.mesh import Ints, MeshError
from meshes.readers.listing import Listing, damaged, unusable_cell, whole_numbers
from meshes.readers.numbered import add_numbered, group_array

if TYPE_CHECKING:
    import meshio

_NODES_OF_CELL = {"triangle": 3, "triangle6": 6, "quad": 4, "quad8": 8, "quad9": 9}
_LINES = ("line", "line3")
_SIGNATURES = {
    "vtk": rb"\A# vtk DataFile",
    "xdmf": rb"<Xdmf\b",
    "nastran": rb"(?m)^\s*BEGIN BULK",
    "medit": rb"(?m)^\s*MeshVersionFormatted",
    "dolfin": rb"<dolfin\b",
    "su2": rb"(?m)^NDIME\s*=",
    "mdpa": rb"(?m)^Begin Nodes",
    "netgen": rb"(?m)^mesh3d\s",
}
# Ours to read, or never a plane mesh.
_NOT_BY_SUFFIX = ("abaqus", "gmsh", "vtu", "svg", "tetgen", "cgns", "flac3d", "ugrid", "dolfin-xml")
_NASTRAN_CELLS = rb"(?m)^(C(?:PLST[NS]\d|QUADX?|TRIA[A-Z]+|CONEAX|ONROD|TUBE|BEND|ELAS2|ONM2))[ ,*]"


def meshio_format(path: Path, data: bytes) -> str | None:
    """The name of meshio's module for a file: by its content where that tells, or else by its suffix."""
    import meshio

    for known, signature in _SIGNATURES.items():
        if re.search(signature, data[:1_000_000]):
            return known
    if data.startswith(b"\x89HDF") and b"ENS_MAA" in data:
        return "med"
    names = meshio.extension_to_filetypes.get(path.suffix.lower(), ())
    name = next((name for name in names if name not in _NOT_BY_SUFFIX), None)
    # Many programs write .msh and .dat, so these two must look right as well.
    looks = {"ansys": rb"\A\s*\(\d+ ", "tecplot": rb"(?im)^\s*VARIABLES\s*="}
    return name if re.search(looks.get(name or "", b""), data[:65536]) else None


def read_with_meshio(path: Path) -> Listing:
    """List a file for which `meshio_format` has a name."""
    import meshio

    data = path.read_bytes()
    name = meshio_format(path, data) or ""
    if name == "nastran" and b"BEGIN BULK" in data and b"ENDDATA" not in data:
        raise damaged("it has no ENDDATA")
    try:
        mesh = getattr(meshio, name).read(str(path))  # `meshio.read` would exit, and hide the cause
    except ImportError as error:
        raise MeshError(f"meshio needs {error.name} to read {name} files: pip install {error.name}") from None
    except Exception as error:  # its readers raise whatever their parsing runs into
        raise MeshError(
            f"meshio cannot read it as {name} ({type(error).__name__}: {str(error)[:150]}); it is cut short "
            "or damaged, or uses a part of the format that meshio lacks; export it as gmsh MSH or Abaqus .inp"
        ) from None
    listing = list_meshio(mesh)
    listing.has_no_end_mark = name not in ("med", "xdmf", "nastran")
    if name == "nastran":
        _check_nastran(data, mesh, listing)
    return listing


def _check_nastran(data: bytes, mesh: "meshio.Mesh", listing: Listing) -> None:
    """meshio passes over these cards and fields in silence."""
    if np.any(mesh.point_data.get("nastran:ref", 0)):
        raise MeshError("some GRID cards have a coordinate system of their own; export them in the basic one")
    if re.search(rb"(?im)^INCLUDE\b", data.partition(b"BEGIN BULK")[2]):
        raise MeshError("its INCLUDE statements are not followed; export it as one file")
    if cards := sorted({card.decode() for card in re.findall(_NASTRAN_CELLS, data)} - {"CTRIAR"}):
        listing.warnings.append(f"the elements of its {', '.join(cards)} cards are left out")
    if re.search(rb"(?m)^C(BEAM|BAR|ROD)[ ,*]", data):
        listing.warnings.append("its beams and rods give no stiffness: they only name the edges under them")


def list_meshio(mesh: "meshio.Mesh") -> Listing:
    """List a mesh, grouped by its sets, by its named tags, or else by a cell array such as `MaterialIDs`."""
    try:
        points = np.asarray(mesh.points, dtype=np.float64)
        listing = Listing(np.pad(points, [(0, 0), (0, 3 - points.shape[1])]))
        members = [_members(listing, block) for block in mesh.cells]
        sets = {name: each for name, each in mesh.cell_sets.items() if not name.startswith("gmsh:")}
        sets = sets or _tagged_sets(mesh)
        for name, parts in sets.items():
            for block, chosen in zip(members, parts, strict=True):
                if block is not None and chosen is not None and len(chosen):
                    (listing.regions if block.ndim == 1 else listing.lines)[name].append(block[chosen])
        if not listing.regions and (array := group_array(mesh.cell_data, listing)):
            for block, groups in zip(members, mesh.cell_data[array], strict=True):
                if block is not None:
                    add_numbered(listing, block, whole_numbers(np.ravel(groups)))
        listing.node_sets = _node_sets(mesh)
    except MeshError:
        raise
    except (ValueError, LookupError, TypeError) as error:
        raise damaged(error) from error
    return listing


def _members(listing: Listing, block: Any) -> Ints | None:
    """A block's cell numbers, or the ends of its lines."""
    if not len(block.data):
        return None
    if block.type == "vertex":
        listing.notes.append(f"{len(block.data)} vertex cells are left out")
        return None
    if block.type.startswith("polyhedron"):
        raise unusable_cell(block.type, True, listing.points[0])
    nodes = np.asarray(block.data, dtype=np.int64)
    if ((nodes < 0) | (nodes >= len(listing.points))).any():
        raise ValueError("a cell uses a point that is not listed")
    if block.type in _LINES:
        return nodes[:, :2]
    if nodes.shape[1] == _NODES_OF_CELL.get(block.type) or (block.type == "polygon" and nodes.shape[1] <= 4):
        return listing.add_cells(nodes)
    raise unusable_cell(block.type, block.dim == 3, listing.points[nodes[0, 0]])


def _tagged_sets(mesh: "meshio.Mesh") -> dict[str, list[Ints]]:
    """Sets from numbers that have names: MED's families, or the physical groups of MSH 2.2."""
    if "cell_tags" in mesh.cell_data:
        return {
            name: [np.flatnonzero(np.isin(block, tags)) for block in mesh.cell_data["cell_tags"]]
            for name, tags in _by_name(getattr(mesh, "cell_tags", {})).items()
        }
    if "gmsh:physical" not in mesh.cell_data:
        return {}
    blocks = list(zip(mesh.cells, mesh.cell_data["gmsh:physical"], strict=True))
    return {
        name: [np.flatnonzero((tags == value[0]) & (block.dim == value[1])) for block, tags in blocks]
        for name, value in mesh.field_data.items()
        if np.shape(value) == (2,)
    }


def _node_sets(mesh: "meshio.Mesh") -> dict[str, Ints]:
    sets = {name: np.asarray(nodes, dtype=np.int64) for name, nodes in mesh.point_sets.items()}
    for name, tags in _by_name(getattr(mesh, "point_tags", {})).items():
        sets[name] = np.flatnonzero(np.isin(mesh.point_data.get("point_tags", []), tags))
    if any(((nodes < 0) | (nodes >= len(mesh.points))).any() for nodes in sets.values()):
        raise ValueError("a set uses a point that is not listed")
    return sets


def _by_name(families: dict[int, list[str]]) -> dict[str, list[int]]:
    """A MED family is a number that stands for one or more groups."""
    tags: dict[str, list[int]] = {}
    for tag, names in families.items():
        for name in names:
            tags.setdefault(name, []).append(tag)
    return tags
