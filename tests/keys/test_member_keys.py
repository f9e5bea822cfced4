"""The keys of plates and anchors, against beam theory."""

import math
import tomllib

import numpy as np
import pytest

import fem
from fem.constants import GRAVITY, WATER_DENSITY

# A post of 8 m, clamped by a strip of it that lies on a fixed support.
POST = """
self_weight = false
materials.rock = { shear_modulus = "1 GPa", poisson = 0.2, density = 2400 }
regions.rock = { material = "rock", polygon = [[-1, -1], [0, -1], [0, 0], [-1, 0]] }
edges.line = [[0, -1], [0, 8]]
plates.post = { along = "line", bending_stiffness = "120 MNm2/m", axial_stiffness = "4 GN/m", mass = 150 }
probes.tip = { at = [0, 8], plate = "post" }
mesh = { size = 1 }
supports = { bottom = "fixed", right = "fixed" }
"""
EI = 1.2e8
HEIGHT = 8
SWAY = HEIGHT**3 / (3 * EI)  # of the tip, for a unit force there
TIE = {"start": [0, 8], "end": [12, 8], "fixed_end": True, "axial_stiffness": 2e7}
SPRING = 2e7 / 12
SHARE = SPRING * SWAY / (1 + SPRING * SWAY)  # of a pull at the tip, that the tie takes


def push(name, x, y=0.0, at=(0, 8), **keys):
    load = {"type": "line", "at": at, "force": [x, y], "keep": False}
    return {"name": name, "type": "static", "loads": [load], **keys}


@pytest.fixture
def post(tmp_path_factory):
    def run(*stages, **changes):
        model = fem.Model(**tomllib.loads(POST)).with_values({"stages": stages, **changes})
        return fem.run(model, tmp_path_factory.mktemp("post"), report=False)

    return run


@pytest.mark.keys("Model", "plates")
@pytest.mark.keys("Plate", "along", "bending_stiffness", "axial_stiffness")
@pytest.mark.keys("Probe", "plate")
def test_a_post_bends_and_shortens_as_a_cantilever(post):
    stage = post(push("push", 2e4, -1e6))["push"]
    assert stage.summary["probes"]["tip"] == pytest.approx({"ux": 2e4 * SWAY, "uy": -1e6 * HEIGHT / 4e9})
    plate = stage.summary["plates"]["post"]
    assert (plate["peak_moment"], plate["peak_shear"]) == pytest.approx((2e4 * HEIGHT, 2e4))
    assert plate["peak_deflection"] == pytest.approx(2e4 * SWAY)
    table = stage.table("plates")
    free = table["y"] > 0
    # Pushed landward, it stretches its front.
    assert table["moment"][free] == pytest.approx(2e4 * (HEIGHT - table["y"][free]), abs=1e-2)
    assert table["shear"][free] == pytest.approx(2e4)
    assert table["axial_force"][free] == pytest.approx(-1e6)
    assert stage.plates().point_data["moment"] == pytest.approx(table["moment"], abs=1e-2)


@pytest.mark.keys("Plate", "mass")
def test_its_mass_gives_its_frequencies_and_its_weight(post):
    modes = post({"name": "modes", "type": "modal", "modes": 2})["modes"].summary["frequencies"]
    exact = np.array([1.87510, 4.69409]) ** 2 / (2 * math.pi) * math.sqrt(EI / 150 / HEIGHT**4)
    assert modes == pytest.approx(exact, rel=1e-3)
    table = post({"name": "weight", "type": "static"}, self_weight=True)["weight"].table("plates")
    free = table["y"] > 0
    assert table["axial_force"][free] == pytest.approx(-150 * GRAVITY * (HEIGHT - table["y"][free]), abs=1e-3)


@pytest.mark.keys("Plate", "plastic_moment")
def test_a_hinge_caps_the_moment_and_leaves_a_set(post):
    """Past the hinge's share of the load, the tie takes all the rest."""
    changes = {"plates.post.plastic_moment": "100 kNm/m", "anchors.tie": TIE}
    results = post(push("pull", -1e5), **changes)
    summary = results["pull"].summary
    tension = 1e5 - 1e5 / HEIGHT
    assert summary["plates"]["post"]["peak_moment"] == pytest.approx(1e5)
    assert summary["anchors"]["tie"]["force"] == pytest.approx(tension, rel=1e-3)
    turn = (tension / SPRING - 1e5 / HEIGHT * SWAY) / HEIGHT
    assert summary["plates"]["post"]["hinge_rotation"] == pytest.approx(math.degrees(turn), rel=5e-3)
    assert any("plate post" in warning and "hinge" in warning for warning in results.warnings)


@pytest.mark.keys("Model", "anchors")
@pytest.mark.keys("Anchor", "start", "end", "fixed_end", "axial_stiffness")
def test_a_tie_pulls_but_does_not_push_and_remembers_its_slack(post):
    results = post(push("away", -2e4), push("toward", 2e4), push("again", -2e4), **{"anchors.tie": TIE})
    forces = [results[name].summary["anchors"]["tie"]["force"] for name in results]
    assert forces == pytest.approx([2e4 * SHARE, 0, 2e4 * SHARE], rel=1e-3)
    assert results["toward"].summary["plates"]["post"]["peak_moment"] == pytest.approx(2e4 * HEIGHT, rel=1e-3)
    assert results["away"].summary["reaction"] == pytest.approx([2e4, 0], abs=20)


@pytest.mark.keys("Anchor", "prestress")
def test_a_jack_sets_the_force_and_the_locked_tie_then_takes_its_share(post):
    stages = [{"name": "post", "type": "static"}, {"name": "jack", "type": "static", "add": ["tie"]}]
    results = post(*stages, push("away", -2e4), **{"anchors.tie": TIE | {"prestress": "10 kN/m"}})
    assert results["jack"].summary["anchors"]["tie"]["force"] == pytest.approx(1e4)
    assert results["jack"].summary["probes"]["tip"]["ux"] == pytest.approx(1e4 * SWAY, rel=1e-3)
    assert results["away"].summary["anchors"]["tie"]["force"] == pytest.approx(1e4 + 2e4 * SHARE, rel=1e-3)


@pytest.mark.keys("Anchor", "capacity")
def test_a_tie_yields_at_its_capacity_and_is_slack_after(post):
    results = post(push("away", -2e4), push("rest", 0), **{"anchors.tie": TIE | {"capacity": "5 kN/m"}})
    tie = results["away"].summary["anchors"]["tie"]
    assert tie["force"] == pytest.approx(5e3)
    assert tie["plastic_stretch"] == pytest.approx(1.5e4 * SWAY - 5e3 / SPRING, rel=2e-3)
    assert results["rest"].summary["anchors"]["tie"]["force"] == 0
    assert results["rest"].summary["plates"]["post"]["deflection"] == pytest.approx(0, abs=1e-4)
    assert any("anchor tie" in warning and "capacity" in warning for warning in results.warnings)


@pytest.mark.keys("Structure", "plate")
def test_a_wall_bears_the_difference_of_two_water_levels_and_reports_its_crown(post):
    changes = {"self_weight": True, "structure.plate": "post", "water": {"level": 3, "residual_level": 6.5}}
    summary = post({"name": "water", "type": "static"}, **changes)["water"].summary
    weight = WATER_DENSITY * GRAVITY
    assert summary["plates"]["post"]["peak_moment"] == pytest.approx(weight * (6.5**3 - 3**3) / 6, rel=1e-3)
    # A triangle of pressure up to h sways the tip by w h^4 (5 H - h) / (120 EI).
    sway = sum(sign * weight * h**4 * (5 * HEIGHT - h) / (120 * EI) for sign, h in ((-1, 6.5), (1, 3)))
    assert summary["structure"]["crown_slide"] == pytest.approx(sway, rel=1e-3)
    assert summary["structure"]["crown_over_height"] == pytest.approx(sway / HEIGHT, rel=1e-3)
    assert summary["structure"]["tilt"] == pytest.approx(-math.degrees(sway / 9), rel=1e-3)


@pytest.mark.keys("Plate", "permeable")
@pytest.mark.parametrize(("permeable", "left"), [(False, 1.0), (True, 0.0)])
def test_water_leaves_under_a_slab_only_if_it_is_permeable(column, permeable, left):
    slab = {
        "along": "top",
        "bending_stiffness": 1e8,
        "axial_stiffness": 1e9,
        "mass": 0,
        "permeable": permeable,
    }
    load = {"type": "pressure", "on": "top", "value": 1e5}
    changes = {
        "materials.soil.porosity": 0.4,
        "materials.soil.permeability": 1e-4,
        "materials.soil.fluid_bulk_modulus": 1e13,
        "water.level": 2,
        "plates.slab": slab,
        "stages": [
            {"name": "gravity", "type": "static"},
            {"name": "wait", "type": "consolidation", "duration": 1000, "loads": [load]},
        ],
    }
    pressure = column.run(changes)["wait"].summary["probes"]["base"]["pore_pressure"]
    assert (pressure - 12 * WATER_DENSITY * GRAVITY) / 1e5 == pytest.approx(left, abs=1e-3)
