"""Sections from DXF files, drawn here in the many ways that a draughtsman may draw one shape."""

import math
from itertools import pairwise

import ezdxf
import numpy as np
import pytest
import shapely
from pytest import approx

from meshes import MeshError, mesh_polygons
from meshes.cad import read_sheet, trace_section

GAP = 0.005
GROUND = [(-10, -5), (20, -5), (20, 0), (-10, 0)]
BLOCK = [(0, 0), (6, 0), (6, 4), (0, 4)]
# The block with half a circle of radius 3 on its top.
DOMED_AREA = 24 + 4.5 * math.pi
DOME = [(0, 0, 0), (6, 0, 0), (6, 4, 1), (0, 4, 0)]


@pytest.fixture
def trace(tmp_path):
    def save_and_trace(draw, units=6, closed=(), version="R2010", **reading):
        document = ezdxf.new(version, units=units)
        draw(document.modelspace())
        document.saveas(tmp_path / "section.dxf")
        return trace_section(read_sheet(tmp_path / "section.dxf", GAP, **reading), GAP, closed)

    return save_and_trace


def on(layer):
    return {"dxfattribs": {"layer": layer}}


def outline(space, layer, corners):
    return space.add_lwpolyline(corners, "xyb", close=True, **on(layer))


def loose(space, layer, corners):
    for start, end in pairwise(corners):
        space.add_line(end, start, **on(layer))


def shape(section, layer):
    return shapely.union_all([shapely.Polygon(piece) for piece in section.regions[layer].values()])


def meshed(section):
    regions = {name: piece for pieces in section.regions.values() for name, piece in pieces.items()}
    return mesh_polygons(regions, 5, edges=section.edges)


def by_bulge(space):
    outline(space, "wall", DOME)


def by_old_polyline(space):
    space.add_polyline2d(DOME, "xyb", close=True, **on("wall"))


def by_lines_and_arc(space):
    loose(space, "wall", [(0, 4), (0, 0), (6, 0), (6, 4)])
    space.add_arc((3, 4), 3, 0, 180, **on("wall"))


def by_mirrored_arc(space):
    loose(space, "wall", [(0, 4), (0, 0), (6, 0), (6, 4)])
    space.add_arc((-3, 4), 3, 0, 180, dxfattribs={"layer": "wall", "extrusion": (0, 0, -1)})


def by_ellipse(space):
    loose(space, "wall", [(0, 4), (0, 0), (6, 0), (6, 4)])
    space.add_ellipse((3, 4), (3, 0), 1, 0, math.pi, **on("wall"))


def by_spline(space):
    loose(space, "wall", [(0, 4), (0, 0), (6, 0), (6, 4)])
    weight = math.sqrt(0.5)
    points = [(6, 4), (6, 7), (3, 7), (0, 7), (0, 4)]
    space.add_rational_spline(points, [1, weight, 1, weight, 1], 2, [0, 0, 0, 1, 1, 2, 2, 2], **on("wall"))


def by_hatch(space):
    space.add_hatch(**on("wall")).paths.add_polyline_path(DOME)


def by_hatch_of_edges(space):
    path = space.add_hatch(**on("wall")).paths.add_edge_path()
    for start, end in [((6, 4), (6, 0)), ((6, 0), (0, 0)), ((0, 0), (0, 4))]:
        path.add_line(start, end)
    path.add_arc((3, 4), 3, 0, 180, ccw=False)


def by_outline_twice_and_hatch(space):
    by_bulge(space)
    by_lines_and_arc(space)
    by_hatch(space)


def by_nested_mirrored_block(space):
    outline(space.doc.blocks.new("inner"), "0", [(x / 2, y / 2, bulge) for x, y, bulge in DOME])
    space.doc.blocks.new("outer").add_blockref("inner", (0, 0), {"xscale": 2, "yscale": 2})
    space.add_blockref("outer", (6, 0), {"xscale": -1, "layer": "wall"})


@pytest.mark.parametrize(
    "draw",
    [
        by_bulge,
        by_old_polyline,
        by_lines_and_arc,
        by_mirrored_arc,
        by_ellipse,
        by_spline,
        by_hatch,
        by_hatch_of_edges,
        by_outline_twice_and_hatch,
        by_nested_mirrored_block,
    ],
)
def test_a_shape_is_the_same_however_it_is_drawn(trace, draw):
    section = trace(draw)
    wall = shape(section, "wall")
    assert list(section.regions["wall"]) == ["wall"]
    assert wall.bounds == approx((0, 0, 6, 7), abs=GAP / 2)
    assert 0 < DOMED_AREA - wall.area < 3 * math.pi * GAP / 2
    assert section.notes == ()


@pytest.mark.parametrize(("code", "metres"), [(4, 0.001), (5, 0.01), (6, 1), (2, 0.3048), (1, 0.0254)])
def test_the_header_gives_the_unit(trace, code, metres):
    section = trace(lambda space: outline(space, "wall", np.divide(BLOCK, metres)), units=code)
    assert shape(section, "wall").bounds == approx((0, 0, 6, 4))


def test_a_unit_is_never_guessed_and_a_stated_one_wins_aloud(trace):
    def draw(space):
        space.add_polyline2d(np.multiply(BLOCK, 1000), close=True, **on("wall"))

    with pytest.raises(MeshError, match="no unit"):
        trace(draw, units=0)
    assert shape(trace(draw, units=0, version="R12", unit=0.001), "wall").area == approx(24)
    assert "header says metres" in trace(draw, unit=0.001).notes[0]


@pytest.mark.parametrize("seed", range(8))
def test_a_roughly_drawn_section_closes_without_gap_or_overlap(trace, seed):
    random = np.random.default_rng(seed)
    layers = {
        "rock": [(-10, -9), (20, -9), (20, -6), (-10, -4)],
        "sand": [(-10, -4), (20, -6), (20, 0), (-10, 0)],
        "wall": BLOCK,
        "fill": [(6, 0), (20, 0), (20, 3), (6, 3)],
    }

    def draw(space):
        for layer, corners in layers.items():
            for side in zip(corners, corners[1:] + corners[:1], strict=True):
                space.add_line(*(side + random.uniform(-0.001, 0.001, (2, 2))), **on(layer))

    section = trace(draw)
    mesh = meshed(section)
    for layer, corners in layers.items():
        assert shape(section, layer).hausdorff_distance(shapely.Polygon(corners)) < GAP
    whole = shapely.union_all([shape(section, layer) for layer in layers])
    assert whole.geom_type == "Polygon"
    assert not whole.interiors
    for side, length in (("left", 9), ("right", 12), ("bottom", 30)):
        ends = mesh.points[mesh.face_nodes(mesh.edges[side])[:, :2]]
        assert np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum() == approx(length, abs=2 * GAP)
    assert "gaps were closed" in section.notes[0]


def test_a_gap_is_reported_with_its_width_and_place(trace):
    section = trace(lambda space: loose(space, "wall", [*BLOCK, (0, 0.003)]))
    assert section.notes == ("a gap was closed: 3 mm at (0, 0)",)
    assert shape(section, "wall").area == approx(24)


def test_regions_share_a_curve_that_each_divides_in_its_own_way(trace):
    def draw(space):
        by_bulge(space)
        loose(space, "fill", [(0, 4), (0, 9), (6, 9), (6, 4)])
        space.add_arc((3, 4), 3, 0, 47, **on("fill"))
        space.add_arc((3, 4), 3, 47, 180, **on("fill"))

    section = trace(draw)
    assert meshed(section).cell_areas().sum() == approx(54)
    assert not any("empty" in note for note in section.notes)


def test_an_outline_within_its_own_layer_is_a_hole_that_another_layer_may_fill(trace):
    cell = [(1, 1), (5, 1), (5, 3), (1, 3)]

    def hollow(space):
        outline(space, "wall", BLOCK)
        outline(space, "wall", cell)

    assert trace(hollow).notes == ("the outlines leave an empty space of 8 m2 at (3, 2)",)
    section = trace(lambda space: (hollow(space), outline(space, "ballast", cell)))
    assert [shape(section, layer).area for layer in ("wall", "ballast")] == [16, 8]
    assert meshed(section).cell_areas().sum() == approx(24)


def test_open_lines_are_edges_and_lettering_and_hidden_layers_are_left_out(trace):
    def draw(space):
        outline(space, "ground", GROUND)
        loose(space, "apron", [(6, 0.002), (10, 0), (20, 0)])
        loose(space, "rails", [(-8, 0), (-7, 0)])
        loose(space, "rails", [(1, 0), (2, 0)])
        space.add_text("sand", **on("ground"))
        space.add_solid([(0, 0), (1, 0), (0, 1)], **on("arrows"))
        for layer in ("old", "A-frame"):
            outline(space, layer, [(-50, -50), (50, -50), (0, 50)])
        space.doc.layers.add("old").freeze()

    section = trace(draw, ignore=["a-*", "title"])
    assert list(section.regions) == ["ground"]
    assert section.edges == {
        "apron": ((6, 0), (10, 0), (20, 0)),
        "rails-sea": ((-8, 0), (-7, 0)),
        "rails-land": ((1, 0), (2, 0)),
    }
    notes = " ".join(section.notes)
    assert all(
        words in notes for words in ("'old' is frozen", "1 SOLID on layer 'arrows'", "no layer 'title'")
    )


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda space: loose(space, "wall", [*BLOCK, (0, 0.05)]), r"'wall' is open at \(0, 0.*0.05 m from"),
        (lambda space: loose(space, "wall", BLOCK), r"'wall' is open at \(0, [04]\)"),
        (lambda space: loose(space, "wall", [*BLOCK, (0, 0), (3, 2)]), r"'wall' is open at \(3, 2\)"),
        (lambda space: outline(space, "wall", [(0, 0), (6, 4), (6, 0), (0, 4)]), r"'wall' cross at \(3, 2\)"),
        (
            lambda space: outline(space, "wall", np.add(BLOCK, (0, -1))),
            r"'ground' and 'wall' overlap by 6 m2",
        ),
        (lambda space: outline(space, "wall", np.add(BLOCK, (0, -4.5))), r"overlap by 24 m2, at \(3, -2.5\)"),
        (lambda space: outline(space, "ground", np.add(BLOCK, (0, -1))), r"'ground' cross at \([06], 0\)"),
    ],
)
def test_an_open_or_overlapping_outline_is_refused_with_its_layer_and_place(trace, draw, words):
    with pytest.raises(MeshError, match=words):
        trace(lambda space: (outline(space, "ground", GROUND), draw(space)), closed=["wall"])


def test_a_block_that_holds_itself_is_refused(trace):
    def draw(space):
        space.doc.blocks.new("loop").add_blockref("loop", (1, 0))
        space.add_blockref("loop", (0, 0))

    with pytest.raises(MeshError, match="holds itself"):
        trace(draw)


@pytest.mark.parametrize("share", [0, 0.3, 0.62, 0.9])
def test_a_file_that_is_cut_short_is_refused(trace, tmp_path, share):
    trace(lambda space: [outline(space, f"wall {n}", np.add(BLOCK, (7 * n, 0))) for n in range(60)])
    path = tmp_path / "section.dxf"
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(MeshError, match="whole DXF"):
        read_sheet(path, GAP, unit=1)
