"""Name a file that nothing here reads, and say how to convert it."""

import re
from pathlib import Path

from meshes.mesh import MeshError

_EXPORT = "export the mesh from that program as Abaqus .inp, Nastran .bdf or gmsh MSH"
_CONVERT = 'convert it with: gmsh "{path}" -save -format msh41 -o "{new}"'
_MESH = 'mesh it with: gmsh -2 "{path}" -o "{new}"'
# What it is, its suffixes, a pattern in its first bytes, and the cure.
_FORMATS = (
    (
        "a gmsh script, which could run commands, and not a mesh",
        ".geo",
        rb"(?m)^\s*((Point|Line|Rectangle|Disk|Plane Surface|SetFactory)\s*\(|(Include|Merge)\s*\")",
        f"if you trust it, {_MESH}",
    ),
    ("an I-DEAS universal (UNV) file", ".unv", rb"\A\s*-1\s*\n\s+(151|164|2411|2420)\s", _CONVERT),
    ("a gmsh MSH 1 file", "", rb"\A\$NOD\s", _CONVERT),
    ("a CGNS file", ".cgns", None, _CONVERT),
    ("CAD geometry, and not a mesh", ".step .stp .iges .igs .brep", rb"\AISO-10303|CASCADE Topology", _MESH),
    ("a drawing, and not a mesh", ".dxf .dwg", rb"\A\s*0\s+SECTION|\AAC10", "give its outlines as regions"),
    ("an Abaqus database", ".cae .odb", None, "write an input file (.inp) from Abaqus/CAE"),
    ("an ANSYS archive", ".cdb", rb"(?m)^NBLOCK,", _EXPORT),
    ("an LS-DYNA keyword file", ".k .key .dyn", rb"(?im)^\*(KEYWORD|ELEMENT_S(HELL|OLID))", _EXPORT),
    ("a GiD mesh", "", rb"(?im)^MESH\s.*dimension", _EXPORT),
    ("a COMSOL file", ".mph .mphtxt .mphbin", rb"Created by COMSOL", _EXPORT),
    ("a FLAC file", ".f3grid .f2grid .sav", None, "give its zones' outlines as regions"),
    ("a PLAXIS project", ".p2d .p2dx", None, "give its soil polygons as regions"),
    ("a VTK file, but no unstructured grid", "", rb"<VTKFile", "in ParaView, use Merge Blocks and save .vtu"),
    ("an archive", ".zip .gz .7z", rb"\APK\x03\x04|\A\x1f\x8b", "unpack it"),
)


def refuse_known(path: Path, data: bytes) -> None:
    """Refuse a file whose content shows a format that is not read."""
    for what, _, signature, cure in _FORMATS:
        if signature and re.search(signature, data[:65536]):
            raise _error(path, what, cure)


def unknown(path: Path) -> MeshError:
    """The error for a file that no reader claims."""
    for what, suffixes, _, cure in _FORMATS:
        if path.suffix.lower() in suffixes.split():
            return _error(path, what, cure)
    return MeshError(
        "this is not a gmsh MSH (2.2 or 4.1), Abaqus .inp or VTK .vtu mesh, nor one that meshio reads, "
        "such as MED, XDMF or Nastran; export the mesh in one of these"
    )


def _error(path: Path, what: str, cure: str) -> MeshError:
    return MeshError(
        f"this is {what}; " + cure.format(path=path, new=path.with_name(f"{path.stem}-mesh.msh"))
    )
