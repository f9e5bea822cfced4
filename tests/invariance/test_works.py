"""A `[quay_wall]` or `[breakwater]` of any shape is whole, and does not care for its datum or its source."""

import ezdxf
import numpy as np
import pytest
import shapely
from pytest import approx

from fem.analysis.assessment.hand.body import bonded_to
from fem.mechanics.meshing import build_section
from fem.mechanics.system import System
from fem.model.plan import complete

from .agreement import assert_same_stages, closeness
from .drawings import SEABED, draw_works, model_of, raised
from .sections import draw


def shapes(model):
    return {name: shapely.Polygon(region.polygon) for name, region in model.regions.items()}


@pytest.mark.parametrize("turn", range(4))
def test_the_ground_is_whole_and_joints_part_all_of_the_wall_from_it(seed, turn):
    kind, table = draw_works(4 * seed + turn)
    general = model_of(kind, table).expanded()
    section = build_section(general)
    system = System(section, complete(general))
    whole = shapely.union_all(list(shapes(general).values()), grid_size=1e-4).buffer(1e-3)
    assert whole.contains(shapely.box(-35, -34, 56, SEABED))
    assert not whole.interiors
    wall = section.cells_in(
        *(name for name in general.regions if name.startswith(("caisson", "block", "cap")))
    )
    assert (system.structure.cells == wall).all()
    assert (bonded_to(system, wall) == wall).all()
    body = system.structure
    assert (body.front, body.back) == approx([x for x, _ in general.edges["wall-base"]])
    assert ((body.on_base.astype(int) + body.on_back + body.on_front) == (body.side != 0)).all()
    assert section.mesh.points[body.crown] == approx(general.probes["crown"].at)
    apron = section.mesh.points[body.apron()]
    assert (
        apron[[0, -1]] == approx(np.array(general.edges["apron"])) if kind == "quay_wall" else not len(apron)
    )


def test_another_datum_only_moves_the_drawing(seed):
    kind, table = draw_works(seed)
    here = shapes(model_of(kind, table).expanded())
    there = shapes(model_of(kind, raised(table, 37.25)).expanded())
    assert list(there) == list(here)
    for name, shape in here.items():
        assert shapely.affinity.translate(shape, 0, 37.25).hausdorff_distance(there[name]) < 1e-5


def test_the_same_section_from_cad_in_millimetres_with_the_sea_on_the_right(rare_seed, tmp_path):
    general = model_of(*draw_works(rare_seed)).expanded()
    document = ezdxf.new(units=ezdxf.units.MM)
    for name, region in general.regions.items():
        corners = np.round(np.multiply(region.polygon, (-1000, 1000)) + 250_000)
        document.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": name})
    document.saveas(tmp_path / "works.dxf")
    drawn = general.with_values(
        {
            "drawing": {"file": str(tmp_path / "works.dxf"), "origin": [250, 250], "mirror": True},
            "regions": {name: {"material": region.material} for name, region in general.regions.items()},
        }
    )
    for name, shape in shapes(drawn.expanded()).items():
        assert shape.hausdorff_distance(shapes(general)[name]) < 0.002
    assert build_section(drawn).areas.sum() == approx(build_section(general).areas.sum(), rel=1e-4)


def test_a_stack_is_the_same_wall_by_whichever_block_it_is_named(solve, rare_seed):
    from_below = draw(rare_seed, yields=False, stiffness_exponent=0.0)
    from_below.split("wall", "upper", y=1.5)
    from_below.tables["joints"]["course"] = {"between": ["upper", "wall"], "static_friction": 0.7}
    from_above = from_below.copy()
    from_below.tables["structure"] = {"region": "wall", "includes": ["upper"]}
    from_above.tables["structure"] = {"region": "upper", "includes": ["wall"]}
    assert_same_stages(solve(from_below), solve(from_above), closeness(from_below))
