"""The formats that meshio and VTK read: write and read back; damage, and get an error or a sound mesh."""

import os
import time

import meshio
import numpy as np
import pytest

from meshes import MeshError, read_mesh, write_mesh
from meshes.readers import isolating
from meshes.readers.building import build_mesh
from meshes.readers.companions import companion_files
from meshes.readers.through_meshio import read_with_meshio
from meshes.readers.vtu import read_vtu

POINTS = np.array([[x, y, 0.0] for y in range(3) for x in range(4)])
QUADS = [[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6]]
TRIANGLES = [[n, n + 1, n + 5] for n in (4, 5, 6)] + [[n, n + 5, n + 4] for n in (4, 5, 6)]
ARRAYS = {"med": "cell_tags", "bdf": "nastran:ref", "mesh": "medit:ref"}
SUFFIXES = ["med", "xdmf", "bdf", "vtk", "mesh", "vtu"]


def written(folder, suffix):
    groups = {ARRAYS.get(suffix, "MaterialIDs"): [np.array([1, 1, 2]), np.full(6, 2)]}
    mesh = meshio.Mesh(POINTS, [("quad", QUADS), ("triangle", TRIANGLES)], cell_data=groups)
    mesh.cell_tags = {1: ["region_1"], 2: ["region_2"]}
    mesh.write(folder / f"section.{suffix}")
    return folder / f"section.{suffix}"


def areas(mesh):
    return {name: round(mesh.cell_areas()[cells].sum(), 9) for name, cells in mesh.regions.items()}


@pytest.mark.parametrize("suffix", SUFFIXES[:-1])
def test_what_meshio_writes_is_read_back_whatever_its_name(tmp_path, suffix):
    path = written(tmp_path, suffix).rename(tmp_path / "no suffix")
    assert areas(read_mesh(path)) == {"region_1": 2, "region_2": 4}
    assert [each.name for each in companion_files(path)] == (["section.h5"] if suffix == "xdmf" else [])


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_damage_gives_a_clear_error_or_a_sound_mesh(tmp_path, suffix):
    """In this process, for speed; the next test covers a reader that crashes or hangs."""
    path = written(tmp_path, suffix)
    data = path.read_bytes()
    reader = read_vtu if suffix == "vtu" else read_with_meshio
    generator = np.random.default_rng(0)
    refused = 0
    for number, at in enumerate(generator.integers(40, len(data), size=30)):
        is_cut = number % 2 or suffix in ("med", "vtu")  # HDF5 and VTK may crash on a changed byte
        damaged = path.with_stem(f"damaged-{number}")
        damaged.write_bytes(data[:at] + (b"" if is_cut else b"?" + data[at + 1 :]))
        try:
            mesh = build_mesh(reader(damaged))
        except MeshError:
            refused += 1
        else:
            assert mesh.cell_areas().min() > 0
            assert not is_cut or mesh.cell_areas().sum() == pytest.approx(6)
    assert refused >= 10


@pytest.mark.parametrize("share", [0.35, 0.6])
def test_a_changed_byte_in_an_array_of_a_vtu_file_is_refused(tmp_path, share):
    path = written(tmp_path, "vtu")
    data = path.read_bytes()
    at = data.index(b'format="binary">', int(share * len(data))) + 50
    path.write_bytes(data[:at] + b"?" + data[at + 1 :])
    with pytest.raises(MeshError, match="damaged"):
        read_mesh(path)


class Crash:
    def __reduce__(self):
        return os._exit, (11,)


class Hang:
    def __reduce__(self):
        return time.sleep, (600,)


@pytest.mark.parametrize(
    ("reader", "seconds", "words"), [(Crash(), 100, "status 11"), (Hang(), 0.2, "never")]
)
def test_a_reader_that_crashes_or_hangs_costs_one_message(tmp_path, monkeypatch, reader, seconds, words):
    monkeypatch.setattr(isolating, "_START_SECONDS", seconds)
    with pytest.raises(MeshError, match=words):
        isolating.read_isolated(reader, written(tmp_path, "vtk"))


def test_a_mesh_from_python_keeps_its_names_through_a_file(tmp_path):
    cells = [("quad", QUADS), ("triangle", TRIANGLES), ("line", [[4, 5], [5, 6]])]
    sets = {"地盤": [[0, 1, 2], [], []], "all": [[0, 1, 2], range(6), []], "seat": [[], [], [0, 1]]}
    sets = {name: [np.array(each, dtype=int) for each in parts] for name, parts in sets.items()}
    mesh = read_mesh(meshio.Mesh(POINTS[:, :2], cells, cell_sets=sets, point_sets={"toe": [0, 1]}), scale=2)
    write_mesh(mesh, tmp_path / "saved.msh")
    for each in (mesh, read_mesh(tmp_path / "saved.msh")):
        assert areas(each) == {"地盤": 12, "all": 24}
        assert (len(each.edges["seat"]), len(each.edges["toe"])) == (4, 1)


def test_what_meshio_passes_over_in_a_nastran_file_is_said(tmp_path):
    path = written(tmp_path, "bdf")
    path.write_text(path.read_text().replace("ENDDATA", "CPLSTN3,99,1,1,2,5\nENDDATA"))
    assert "CPLSTN3" in read_with_meshio(path).warnings[0]
