import json
from pathlib import Path

import gmsh
import meshio
import numpy as np
import pytest
from typer.testing import CliRunner

from fem.cli import build_app
from fem.errors import InputError
from meshes import Along, MeshError, read_mesh, split, write_mesh
from meshes.readers import read_with_own_names
from meshes.readers.listing import LARGEST_FILE

GMSH_FORMATS = [("msh", 2.2, 0), ("msh", 2.2, 1), ("msh", 4.1, 0), ("msh", 4.1, 1), ("inp", 4.1, 0)]
VTU_FORMATS = [{"binary": False}, {"compression": "lzma"}]
SQUARE = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]


def write_with_gmsh(folder, form, seed):
    """A clockwise block of quadrilaterals under a half disc of triangles; the path and gmsh's own count."""
    suffix, version, binary = form
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        options = {
            "General.Terminal": 0,
            "Mesh.MshFileVersion": version,
            "Mesh.Binary": binary,
            "Mesh.MeshSizeMax": np.random.default_rng(seed).uniform(0.4, 0.7),
            "Mesh.ElementOrder": 2 if seed % 3 else 1,
            "Mesh.SecondOrderIncomplete": seed % 3 == 2,
            "Mesh.SaveParametric": version > 4 and seed == 1,
        }
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        geo = gmsh.model.geo
        for x, y in [(-1, -1), (-1, 0), (1, 0), (1, -1), (0, 0), (0, 1)]:
            geo.addPoint(x, y, 0)
        block = [geo.addLine(start, start % 4 + 1) for start in (1, 2, 3, 4)]
        arcs = [geo.addCircleArc(3, 5, 6), geo.addCircleArc(6, 5, 2)]
        for loop in (block, [2, *arcs]):
            geo.addPlaneSurface([geo.addCurveLoop(loop)])
        geo.mesh.setRecombine(2, 1)
        geo.synchronize()
        for dimension, name, tags in [(2, "block", [1]), (2, "both", [1, 2]), (1, "seat", [2])]:
            gmsh.model.addPhysicalGroup(dimension, tags, name=name)
        gmsh.model.mesh.generate(2)
        path = folder / f"section.{suffix}"
        gmsh.write(str(path))
        return path, sum(map(len, gmsh.model.mesh.getElements(2)[1]))
    finally:
        gmsh.finalize()


def write_vtu(folder, points, cells, ids=None, **options):
    path = folder / "section.vtu"
    data = {"MaterialIDs": ids} if ids else {}
    meshio.vtu.write(path, meshio.Mesh(np.array(points, dtype=float), cells, cell_data=data), **options)
    return path


def write_grid(folder, options):
    points = [[x, y, 5] for y in range(3) for x in range(3)] + [[9, 9, 9]]
    cells = [("quad", [[0, 1, 4, 3], [1, 4, 5, 2]]), ("triangle", [[3, 4, 7], [4, 8, 5]]), ("line", [[3, 4]])]
    return write_vtu(folder, points, cells, [[0, 7], [7, 7], [2]], **options)


def read_text(folder, text):
    path = folder / "any name.txt"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_mesh(path)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("form", GMSH_FORMATS)
def test_what_gmsh_writes_is_read_back(tmp_path, form, seed):
    path, cells = write_with_gmsh(tmp_path, form, seed)
    mesh = read_mesh(path.rename(tmp_path / "no suffix"), scale=10)
    areas = mesh.cell_areas() / 100
    assert len(mesh.cells) == len(mesh.regions["both"]) == cells
    assert areas.min() > 0
    assert areas[mesh.regions["block"]].sum() == pytest.approx(2)
    assert areas.sum() - 2 == pytest.approx(np.pi / 2, rel=5e-4 if seed else 0.05)
    assert np.array_equal(np.unique(mesh.cells[mesh.cells >= 0]), np.arange(len(mesh.points)))
    assert {"left", "right", "bottom"} <= set(mesh.edges)
    seam = split(mesh, {"seat": Along("seat")}).seams["seat"]
    assert np.isin(seam.faces_b[:, 0], mesh.regions["block"]).all()
    assert np.ptp(mesh.points[mesh.face_nodes(seam.faces_a)], axis=1).sum() == pytest.approx(20)


@pytest.mark.parametrize("options", VTU_FORMATS)
def test_what_meshio_writes_is_read_back(tmp_path, options):
    mesh = read_mesh(write_grid(tmp_path, options))
    areas = {name: mesh.cell_areas()[cells].sum() for name, cells in mesh.regions.items()}
    assert areas == pytest.approx({"region_0": 1, "region_7": 2})
    assert len(mesh.edges["edge_2"]) == 2


@pytest.mark.parametrize(("encode", "compressor"), [(False, "LZ4")])
def test_what_vtk_appends_is_read_back(tmp_path, encode, compressor):
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader, vtkXMLUnstructuredGridWriter

    reader, writer = vtkXMLUnstructuredGridReader(), vtkXMLUnstructuredGridWriter()
    reader.SetFileName(str(write_grid(tmp_path, {})))
    writer.SetInputConnection(reader.GetOutputPort())
    writer.SetFileName(str(tmp_path / "appended.vtu"))
    writer.SetEncodeAppendedData(encode)
    writer.SetBlockSize(48)
    writer.SetByteOrderToBigEndian()
    getattr(writer, f"SetCompressorTypeTo{compressor}")()
    writer.Write()
    mesh, original = read_mesh(tmp_path / "appended.vtu"), read_mesh(tmp_path / "section.vtu")
    assert np.array_equal(mesh.points[mesh.cells], original.points[original.cells])
    assert list(mesh.regions) == list(original.regions)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", GMSH_FORMATS)
def test_damage_gives_a_clear_error_or_a_sound_mesh(tmp_path, form):
    path = write_with_gmsh(tmp_path, form, 1)[0]
    data, random = path.read_bytes(), np.random.default_rng(0)
    # An Abaqus file has no end mark: one that is cut after its last cell only lacks some sets.
    end = data.index(b"*ELSET") - 80 if path.suffix == ".inp" else len(data) - 3
    for at in random.integers(end, size=25):
        with pytest.raises(MeshError, match="any name"):
            read_text(tmp_path, data[:at])
    refused = 0
    for at in random.integers(len(data), size=60):
        try:
            mesh = read_text(tmp_path, data[:at] + random.bytes(random.integers(3)) + data[at + 1 :])
        except MeshError:
            refused += 1
        else:
            assert mesh.cell_areas().min() > 0
    assert refused > 10


def test_groups_without_names_and_cells_without_groups(tmp_path):
    text = (
        '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 5 "top"\n$EndPhysicalNames\n'
        "$Nodes\n4\n10 0 0 0\n20 1 0 0\n40 1 1 0\n30 0 1 0\n$EndNodes\n$Elements\n4\n"
        "1 2 2 3 1 10 20 40\n2 2 2 0 1 10 40 30\n3 1 2 3 1 20 40\n4 1 2 5 1 10 20\n$EndElements\n"
    )
    mesh = read_text(tmp_path, "\ufeff" + text.replace("\n", "\r\n"))
    assert list(mesh.regions) == ["region_3", "ungrouped"]
    assert list(mesh.edges) == ["edge_3", "top", "left", "right", "bottom"]
    assert np.array_equal(mesh.edges["top"], mesh.edges["bottom"])


STRIP = """*Node
1, 0., 0.
2, 1., 0.
3, 2., 0.
4, 0., 1.
5, 1., 1.
6, 2., 1.
*Element, type=CPE4R
1, 1, 2,
   5, 4
2, 2, 3, 6, 6
*ELEMENT, TYPE=CPE3, ELSET=Tip
3, 2, 6, 5
"""
ASSEMBLY = f"""*Heading
** A comment
*Part, name=Strip
{STRIP}*Elset, elset=地盤, generate
1, 2, 1
*Elset, elset=_side, internal
1,
*Surface, type=ELEMENT, name=Face
_SIDE, S4
*End Part
*Assembly, name=A
*Instance, name=One, part=Strip
*End Instance
*Instance, name=Two, part=Strip
10., 0., 0.
10., 0., 0., 10., 0., 1., 90.
*End Instance
*Nset, nset=Corner, instance=One
1, 2, 3, 6
*Elset, elset=Tips
one.tip, Two.3
*End Assembly
"""


def test_an_abaqus_assembly_places_its_parts_and_names_its_sets(tmp_path):
    mesh = read_text(tmp_path, ASSEMBLY.encode("cp932"))
    areas = {name: mesh.cell_areas()[cells].sum() for name, cells in mesh.regions.items()}
    assert areas == pytest.approx(
        {"One": 2, "Two": 2, "One.Tip": 0.5, "Two.Tip": 0.5, "One.地盤": 1.5, "Two.地盤": 1.5, "Tips": 1}
    )
    assert mesh.points[mesh.face_nodes(mesh.edges["Two.Face"])[0, 2]] == pytest.approx([9.5, 0])
    assert sorted(mesh.points[mesh.face_nodes(mesh.edges["Corner"])[:, 2]].tolist()) == [
        [0.5, 0],
        [1.5, 0],
        [2, 0.5],
    ]


def test_abaqus_includes_are_followed_and_the_nodes_of_an_area_are_no_edge(tmp_path):
    (tmp_path / "strip.inp").write_text(STRIP)
    mesh = read_text(tmp_path, "*Include, input=strip.inp\n*Nset, nset=all, generate\n1, 9999999999\n")
    assert len(mesh.cells) == 3
    assert "all" not in mesh.edges


@pytest.mark.parametrize(
    ("points", "cells", "message"),
    [
        (SQUARE, [("quad", [[0, 1, 3, 2]])], r"\(0.5, 0.5\) is tangled"),
        (SQUARE, [("triangle", [[0, 1, 2], [0, 1, 3]])], "tangled.*overlap"),
        (
            [*SQUARE, [0.5, 0.9, 0], [1, 0.5, 0], [0.5, 0.5, 0]],
            [("triangle6", [[0, 1, 2, 4, 5, 6]])],
            "tangled",
        ),
        (SQUARE * 2, [("triangle", [[0, 1, 2], [4, 6, 7]])], r"at \(0, 0\) without sharing nodes"),
        ([*SQUARE, [0.5, 0.5, 0]], [("triangle", [[0, 1, 2], [0, 4, 3], [4, 2, 3]])], "without sharing"),
        (
            [*SQUARE, [0.2, 0.2, 0], [0.4, 0.2, 0], [0.2, 0.4, 0]],
            [("quad", [[0, 1, 2, 3]]), ("triangle", [[4, 5, 6]])],
            "overlap",
        ),
        ([*SQUARE, [0, 0, 1]], [("tetra", [[1, 0, 3, 4]])], r"3D cell .* at \(1, 0, 0\)"),
        (np.array(SQUARE)[:, [0, 2, 1]], [("quad", [[0, 1, 2, 3]])], "x-z plane"),
        ([*SQUARE[:3], [0, 1, 0.2]], [("quad", [[0, 1, 2, 3]])], r"not plane.*0.2 at \(0, 1\)"),
        ([*SQUARE[:3], [0, np.nan, 0]], [("quad", [[0, 1, 2, 3]])], "finite"),
        (SQUARE, [("line", [[0, 1]])], "no triangles or quadrilaterals"),
    ],
)
def test_unsound_meshes_are_refused_with_their_place(points, cells, message):
    with pytest.raises(MeshError, match=message):
        read_mesh(meshio.Mesh(points, cells))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Point(1) = {0, 0, 0};\n", "gmsh script.*gmsh -2"),
        ("", "not a gmsh MSH"),
        ("$MeshFormat\n4 0 8\n$EndMeshFormat\n", "version 4 is not read"),
        (
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n1\n1 7 8 9\n$EndNodes\n"
            "$Elements\n1\n1 4 0 1 1 1 1\n$EndElements\n",
            r"3D cell .* at \(7, 8, 9\)",
        ),
        (STRIP.replace("CPE3", "C3D4"), r"3D cell \(C3D4\) at \(1, 0, 0\)"),
        (STRIP.replace("2, 6, 5", "2, 6, 8"), "node or set 8"),
        (STRIP + "*Elgen\n1, 4\n", "ELGEN is not read"),
        (STRIP + "*Element, type=T2D2, elset=rod\n8, 1, 2\n9, 2, 4\n", "'rod' leaves the cells"),
        ("*Include, input=any name.txt\n", "include itself"),
        ("*Include, input=absent.inp\n", "'absent.inp', but there is no such file"),
    ],
)
def test_other_files_are_refused(tmp_path, text, message):
    with pytest.raises(MeshError, match=message):
        read_text(tmp_path, text)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.msh").open("wb") as file:
        file.truncate(LARGEST_FILE + 1)
    with pytest.raises(MeshError, match="limit of 500 MB"):
        read_mesh(tmp_path / "huge.msh")


def test_the_command_reports_the_files_own_groups(tmp_path):
    def run(path: Path, *options):
        return CliRunner().invoke(build_app(), ["mesh", str(path), *options])

    path = tmp_path / "grid.msh"
    write_mesh(read_with_own_names(write_grid(tmp_path, {})), path)
    summary = json.loads(run(path, "--unit", "mm", "--json").stdout)
    assert (summary["cells"], summary["area"]) == (4, pytest.approx(3e-6))
    assert (summary["regions"], summary["edges"]) == (["region_0", "region_7"], ["edge_2"])
    assert summary["bounding_box_edges"] == ["left", "right", "bottom"]
    assert "region region_7: 3 cells, 2 m2" in run(path).stdout
    assert isinstance(run(path, "--unit", "kg").exception, InputError)
    assert isinstance(run(tmp_path / "absent.msh").exception, InputError)
