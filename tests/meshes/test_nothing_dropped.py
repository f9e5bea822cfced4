"""Whatever a mesh file holds is used, or a word is said of it."""

import numpy as np
import pytest

import fem
from meshes import Between, MeshError, read_mesh, split


def grid(columns, rows, kind="CPE4", first=1):
    """Abaqus's nodes and elements for a block of unit squares, numbered along its rows."""
    nodes = [
        f"{first + y * (columns + 1) + x}, {x}., {y}." for y in range(rows + 1) for x in range(columns + 1)
    ]
    corners = [first + y * (columns + 1) + x for y in range(rows) for x in range(columns)]
    cells = [
        f"{first + at}, {n}, {n + 1}, {n + columns + 2}, {n + columns + 1}" for at, n in enumerate(corners)
    ]
    return "\n".join(["*Node", *nodes, f"*Element, type={kind}", *cells, ""])


def assembly(parts, instances, rest=""):
    text = "".join(f"*Part, name={name}\n{body}*End Part\n" for name, body in parts.items()) + "*Assembly\n"
    for part, place in instances.items():
        text += f"*Instance, name={part}-1, part={part}\n{place}\n*End Instance\n"
    return f"{text}{rest}*End Assembly\n"


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, encoding="utf-8"):
        (tmp_path / "mesh.inp").write_bytes(text.encode(encoding))
        return read_mesh(tmp_path / "mesh.inp")

    return write_and_read


def areas(mesh):
    return {name: pytest.approx(mesh.cell_areas()[cells].sum()) for name, cells in mesh.regions.items()}


def middles(mesh, edge):
    return sorted(mesh.points[mesh.face_nodes(mesh.edges[edge])[:, 2]].tolist())


def test_instances_are_joined_where_their_nodes_coincide_and_a_joint_parts_them(read):
    parts = {"Soil": grid(4, 2), "Wall": grid(2, 2)}
    mesh = read(assembly(parts, {"Soil": "", "Wall": "1.0000001, 2., 0."}))
    assert areas(mesh) == {"Soil-1": 8, "Wall-1": 4}
    assert "Soil-1 and Wall-1 are joined at 3" in mesh.warnings[0]
    assert len(split(mesh, {"base": Between("Wall-1", ("Soil-1",))}).seams["base"].faces_a) == 2
    with pytest.raises(MeshError, match="seed the instances"):
        read(assembly(parts, {"Soil": "", "Wall": "1.5, 2., 0."}))


@pytest.mark.parametrize(("word", "members"), [("Nset", "1, 2"), ("Elset", "1")])
def test_sets_of_one_name_in_a_part_and_in_the_assembly_stay_apart(read, word, members):
    part = grid(2, 1) + f"*{word}, {word}=Set-1\n" + ("5, 6\n" if word == "Nset" else "2\n")
    mesh = read(assembly({"P": part}, {"P": ""}, f"*{word}, {word}=Set-1, instance=P-1\n{members}\n"))
    assert "the part's is P-1.Set-1" in mesh.warnings[0]
    if word == "Nset":
        assert (middles(mesh, "Set-1"), middles(mesh, "P-1.Set-1")) == ([[0.5, 0]], [[1.5, 1]])
    else:
        assert (mesh.regions["Set-1"].tolist(), mesh.regions["P-1.Set-1"].tolist()) == ([0], [1])


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["sand, loose", "sand, dense"], "utf-8"),
        (["砂土", "黏土"], "gbk"),
        (["沉箱", "回填砂"], "gbk"),
        (["地盤", "ケーソン"], "cp932"),
        (["Béton", "Böschung"], "cp1252"),
    ],
)
def test_names_are_kept_as_they_are_written(read, names, encoding):
    sets = "".join(f'*Elset, elset="{name}"\n{at + 1}\n' for at, name in enumerate(names))
    assert list(read(grid(2, 1) + sets, encoding).regions) == names


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (grid(2, 1, "CAX4R"), "axisymmetric elements (CAX4R) are read as plane-strain"),
        (grid(2, 1, "AC2D4"), "acoustic"),
        (
            grid(2, 1) + "*Element, type=B21, elset=pile\n9, 2, 5\n",
            "beam elements (B21) of pile are left out",
        ),
        (grid(2, 1) + "*Element, type=MASS\n9, 2\n", "(MASS) are left out"),
        (grid(2, 1) + "*Node\n7, 3, 0\n8, 3, 1\n*Element, type=CINPE4\n9, 6, 3, 7, 8\n", "infinite"),
        (grid(2, 1) + "*Surface, type=SEGMENTS, name=punch\nSTART, 0, 0\n", "surface punch"),
        (grid(2, 1) + "*Tie, name=t\na, b\n", "constraints (tie)"),
        (assembly({"A": grid(2, 1), "Spare": grid(1, 1)}, {"A": ""}), "no instance places Spare"),
    ],
)
def test_what_is_left_out_or_read_otherwise_is_warned_of(read, text, words):
    mesh = read(text)
    assert len(mesh.cells) == 2
    assert words in mesh.warnings[0]


def test_surfaces_of_nodes_and_of_free_sides_are_edges(read):
    surfaces = "*Nset, nset=n, internal\n1, 2\n*Surface, type=NODE, name=base\nn, 1.\n3\n"
    mesh = read(grid(2, 1) + surfaces + "*Elset, elset=a,\n generate\n1, 1\n*Surface, name=free\na,\n")
    assert middles(mesh, "base") == [[0.5, 0], [1.5, 0]]
    assert middles(mesh, "free") == [[0, 0.5], [0.5, 0], [0.5, 1]]
    assert mesh.warnings == ()


def test_a_system_places_nodes_and_a_blank_coordinate_is_zero(read):
    text = "*System\n10, 20, 0, 10, 21, 0\n" + grid(2, 1).replace("2, 1., 0.", "2, 1.,").replace(
        "1, 0., 0.", "1,,"
    )
    points = read(text).points
    assert np.r_[points.min(axis=0), points.max(axis=0)] == pytest.approx([9, 20, 10, 22])


def test_a_file_cut_at_the_end_of_any_line_of_elements_is_refused(read):
    lines = grid(8, 6).splitlines(keepends=True)
    for lost in range(1, 48):
        with pytest.raises(MeshError, match="cut short"):
            read("".join(lines[:-lost]))
    inner = lines.pop(-20)
    assert read("".join([*lines, inner])).warnings == ()
    assert "hole" in read("".join(lines)).warnings[0]


MSH = (
    '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 1 "clay"\n$EndPhysicalNames\n'
    "$ParametricNodes\n3\n1 0 0 0 0 1\n2 1 0 0 1 1 0.5\n3 0 1 0 2 1 0.1 0.2\n$EndParametricNodes\n"
    "$Elements\n1\n1 2 2 {tag} 1 1 2 3\n$EndElements\n"
)


def test_groups_that_tag_no_cell_are_named_with_the_cure(read):
    assert areas(read(MSH.format(tag=1))) == {"clay": 0.5}
    assert "SaveAll off" in read(MSH.format(tag=0)).warnings[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("    -1\n  2411\n", "UNV.*gmsh .* -save"),
        ("*KEYWORD\n*NODE\n", "LS-DYNA.*export"),
        ("ISO-10303-21;", "CAD geometry.*gmsh -2"),
        ('<VTKFile type="PolyData">', "Merge Blocks"),
    ],
)
def test_a_format_that_nothing_reads_is_named_with_its_cure(read, text, words):
    with pytest.raises(MeshError, match=words):
        read(text)


MODEL = """
[materials]
soil = { shear_modulus = "50 MPa", poisson = 0.3, density = 1800 }
[regions]
domain = { material = "soil" }
[mesh]
file = "mesh/main.inp"
[supports]
bottom = "fixed"
[[stages]]
name = "gravity"
type = "static"
"""


def test_included_files_reach_a_study_and_count_among_a_runs_inputs(tmp_path):
    (tmp_path / "mesh").mkdir()
    (tmp_path / "mesh/main.inp").write_text("*Include, input=../cells.inc\n")
    (tmp_path / "cells.inc").write_text(grid(2, 2, "CAX4"))
    (tmp_path / "model.toml").write_text(MODEL)
    (tmp_path / "study.toml").write_text('model = "model.toml"\n[vary]\nmaterials.soil.density = [1800]\n')
    study = fem.sweep(tmp_path / "study.toml", tmp_path / "study", workers=1)
    assert list(study.table["status"]) == ["ok"]

    def run(**options):
        return fem.run(tmp_path / "model.toml", tmp_path / "run", report=False, **options)

    first = run()
    assert "axisymmetric" in first.warnings[0]
    assert any(name.endswith("cells.inc") for name in first.summary["inputs"])
    assert run(resume=True).summary["kept"] == ["gravity"]
    (tmp_path / "cells.inc").write_text(grid(2, 2, "CPE4"))
    assert run(resume=True).summary["kept"] == []
