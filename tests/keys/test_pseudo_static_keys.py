"""The pseudo-static checks of a wall, against hand calculations that share no code with them."""

import math
import tomllib

import pytest
from pytest import approx

import fem
from fem.constants import GRAVITY
from fem.results.design_tables import design_tables
from fem.results.verdict import Verdict
from fem.rigid.bishop import BaseLoad, Body, Section, Soil, Surcharge
from fem.rigid.bishop_families import bearing_slip
from fem.rigid.bishop_ground import Ground

# A wall 8 m wide and 10 m high. The soil is elastic, so the run is quick; the hand methods read its strength.
WALL = """
materials.concrete = { shear_modulus = "10 GPa", poisson = 0.2, unit_weight = "23 kN/m3" }
materials.rock = { shear_modulus = "1 GPa", poisson = 0.3, unit_weight = "20 kN/m3" }
materials.fill = { shear_modulus = "50 MPa", poisson = 0.2, unit_weight = "18 kN/m3", friction_angle = 36 }
regions.ground = { material = "rock", polygon = [[-30, -12], [60, -12], [60, 0], [-30, 0]] }
regions.wall = { material = "concrete", polygon = [[0, 0], [8, 0], [8, 10], [0, 10]] }
regions.fill = { material = "fill", polygon = [[8, 0], [60, 0], [60, 10], [8, 10]] }
edges.apron = [[8, 10], [60, 10]]
joints.base = { between = ["wall", "ground"], static_friction = 0.6, cohesion = "5 kPa" }
joints.back = { between = ["wall", "fill"], friction_angle = 15 }
structure.region = "wall"
mesh = { size = 5, cells = "quadrilaterals" }
supports = { bottom = "fixed", left = "roller", right = "roller" }
stages = [{ name = "built", type = "static", loads = [{ type = "pressure", on = "apron", value = 10e3 }] }]
"""
WATER = 10.0  # kN/m3
SEA = {
    "water": {"level": 6, "residual_level": 7, "density": WATER * 1e3 / GRAVITY},
    "materials.fill.saturated_unit_weight": "20 kN/m3",
    "materials.fill.porosity": 0.4,
    "materials.fill.permeability": 1e-4,
}
EUROCODE = {"type": 1, "ground": "B", "acceleration": "0.15 g", "reduction": 2}
FACTORS = {
    "friction": 1.25,
    "cohesion": 1.4,
    "surcharge": 1.3,
    "load": 1.1,
    "sliding": 1.05,
    "overturning": 1.2,
}
# The planes are tried half a degree apart, and Westergaard's pressure is integrated over two cells.
CLOSE = 3e-3


def run(folder, changes):
    model = fem.Model(**tomllib.loads(WALL)).with_values(changes)
    return fem.run(model, folder, report=False, overwrite=True).summary


def situation(folder, keys, changes=None):
    summary = run(folder, {"pseudo_static.design": keys, **(changes or {})})
    return summary["stages"]["built"]["pseudo_static"]["situations"]["design"]


def mononobe_okabe(phi, delta, tangent):
    theta = math.atan(tangent)
    root = math.sqrt(math.sin(phi + delta) * math.sin(phi - theta) / math.cos(delta + theta))
    return math.cos(phi - theta) ** 2 / (math.cos(theta) * math.cos(delta + theta) * (1 + root) ** 2)


def toe_pressure(normal, moment):
    """A trapezoid while the resultant is in the middle third of the 8 m, and else a triangle."""
    from_toe = moment / normal
    return normal / 8 * (1 + 6 * (4 - from_toe) / 8) if from_toe > 8 / 3 else 2 * normal / (3 * from_toe)


def dry_by_hand(kh, gravity=1.0, friction=1.0, cohesion=1.0, surcharge=1.0, load=1.0, shaken_surcharge=True):
    """In kN and m: seaward force, resistance, tipping and restoring moments, and normal force."""
    phi = math.atan(math.tan(math.radians(36)) / friction)
    delta = math.atan(math.tan(math.radians(15)) / friction)
    soil = 18 * 10**2 / 2
    cargo = surcharge * 10 * 10
    inertia = kh * (soil + cargo * shaken_surcharge)
    still = gravity * (soil + cargo) * mononobe_okabe(phi, delta, 0)
    shaken = gravity * (soil + cargo) * mononobe_okabe(phi, delta, inertia / (gravity * (soil + cargo)))
    height = (soil * 10 / 3 + cargo * 10 / 2) / (soil + cargo)
    weight = 23 * 8 * 10
    seaward = load * (shaken * math.cos(delta) + kh * weight)
    tipping = load * ((still * height + (shaken - still) * 5) * math.cos(delta) + kh * weight * 5)
    normal = gravity * weight + shaken * math.sin(delta)
    restoring = gravity * weight * 4 + shaken * math.sin(delta) * 8
    return seaward, 5 * 8 / cohesion + 0.6 / friction * normal, tipping, restoring, normal


def assert_agree(checks, seaward, resistance, tipping, restoring, normal):
    assert checks["sliding"]["action"] == approx(1e3 * seaward, rel=CLOSE)
    assert checks["sliding"]["factor"] == approx(resistance / seaward, rel=CLOSE)
    assert checks["overturning"]["factor"] == approx(restoring / tipping, rel=CLOSE)
    assert checks["toe_pressure"]["action"] == approx(
        1e3 * toe_pressure(normal, restoring - tipping), rel=2 * CLOSE
    )


@pytest.mark.keys("Model", "pseudo_static")
@pytest.mark.keys("PseudoStatic", "coefficient")
@pytest.mark.parametrize("kh", [0, 0.2])
def test_a_dry_wall(tmp_path, kh):
    assert_agree(situation(tmp_path, {"coefficient": kh})["checks"], *dry_by_hand(kh))


@pytest.mark.keys("PseudoStatic", "factors")
@pytest.mark.keys("PartialFactors", "friction", "cohesion", "surcharge", "load", "sliding", "overturning")
def test_partial_factors(tmp_path):
    checks = situation(tmp_path, {"coefficient": 0.1, "factors": FACTORS})["checks"]
    by_hand = dry_by_hand(0.1, friction=1.25, cohesion=1.4, surcharge=1.3, load=1.1)
    assert_agree(checks, *by_hand)
    seaward, resistance, tipping, restoring, _ = by_hand
    assert checks["sliding"]["usage"] == approx(seaward / (resistance / 1.05), rel=CLOSE)
    assert checks["overturning"]["usage"] == approx(tipping / (restoring / 1.2), rel=CLOSE)


@pytest.mark.keys("PseudoStatic", "vertical_coefficient")
def test_each_check_takes_the_worse_way_of_the_vertical_coefficient(tmp_path):
    checks = situation(tmp_path, {"coefficient": 0.1, "vertical_coefficient": 0.1})["checks"]
    seaward, resistance, *_ = dry_by_hand(0.1, gravity=0.9)
    assert checks["sliding"]["factor"] == approx(resistance / seaward, rel=CLOSE)
    *_, tipping, restoring, normal = dry_by_hand(0.1, gravity=1.1)
    assert checks["toe_pressure"]["action"] == approx(
        1e3 * toe_pressure(normal, restoring - tipping), rel=CLOSE
    )


def in_the_sea_by_hand(kh, sea_kh, gravity, is_free):
    """The sea is 6 m deep, and the water behind the wall 7 m."""
    phi = math.radians(36)
    delta = math.radians(15)
    # The loads on a wedge at 45 degrees: soil above the water, soil below it, and the surcharge.
    upper = 18 * (10**2 - 7**2) / 2
    lower = (20 - WATER) * 7**2 / 2
    effective = upper + lower + 10 * 10
    shaken_below = 20 - 0.4 * WATER if is_free else 20
    inertia = kh * (upper + shaken_below * 7**2 / 2 + 10 * 10)
    still = gravity * effective * mononobe_okabe(phi, delta, 0)
    shaken = gravity * effective * mononobe_okabe(phi, delta, inertia / (gravity * effective))
    # The vertical effective stress is 10 kPa at the top, 64 at the water table and 134 at the heel.
    moment = 10 * 3 * 8.5 + 54 * 3 / 2 * 8 + 64 * 7 * 3.5 + 70 * 7 / 2 * 7 / 3
    weight = 23 * 8 * 10
    pushes = [  # force and height
        (still * math.cos(delta), moment / effective),
        ((shaken - still) * math.cos(delta), 5),
        (kh * weight, 5),
        (gravity * WATER * 7**2 / 2, 7 / 3),
        (-gravity * WATER * 6**2 / 2, 6 / 3),
        (7 / 12 * sea_kh * WATER * 6**2, 0.4 * 6),
        (7 / 12 * kh * WATER * 7**2 * is_free, 0.4 * 7),
    ]
    weights = [  # force and distance from the toe
        (gravity * weight, 4),
        (-gravity * WATER * 6 * 8, 4),
        (-gravity * WATER * 1 * 8 / 2, 2 / 3 * 8),
        (shaken * math.sin(delta), 8),
    ]
    normal = sum(force for force, _ in weights)
    tipping = sum(force * arm for force, arm in pushes)
    restoring = sum(force * arm for force, arm in weights)
    return sum(force for force, _ in pushes), 5 * 8 + 0.6 * normal, tipping, restoring, normal


@pytest.mark.keys("PseudoStatic", "pore_water")
@pytest.mark.parametrize(
    ("pore_water", "permeability", "is_free"),
    [(None, 1e-3, False), ("eurocode-8", 4e-4, False), ("eurocode-8", 6e-4, True)],
)
def test_a_wall_in_the_sea(tmp_path, pore_water, permeability, is_free):
    keys = {"coefficient": 0.12, "pore_water": pore_water}
    checks = situation(tmp_path, keys, SEA | {"materials.fill.permeability": permeability})["checks"]
    assert_agree(checks, *in_the_sea_by_hand(0.12, 0.12, 1.0, is_free))


@pytest.mark.keys("PseudoStatic", "eurocode_8")
@pytest.mark.keys("EurocodeAction", "type", "ground", "acceleration", "reduction", "vertical_ratio")
@pytest.mark.parametrize(
    ("keys", "soil_factor", "vertical"),
    [({}, 1.2, 0.5), ({"type": 2, "ground": "C", "vertical_ratio": 0.45}, 1.5, 0.33)],
)
def test_eurocode_8_reduces_the_coefficient_but_not_for_the_sea(tmp_path, keys, soil_factor, vertical):
    found = situation(tmp_path, {"eurocode_8": EUROCODE | keys}, SEA | {"materials.fill.permeability": 1e-3})
    kh = 0.15 * soil_factor / 2
    assert [found["coefficient"], found["vertical_coefficient"]] == approx([kh, vertical * kh])
    seaward, resistance, tipping, restoring, _ = in_the_sea_by_hand(kh, 2 * kh, 1 - vertical * kh, True)
    assert found["checks"]["sliding"]["factor"] == approx(resistance / seaward, rel=CLOSE)
    assert found["checks"]["overturning"]["factor"] == approx(restoring / tipping, rel=CLOSE)


@pytest.mark.keys("PartialFactors", "bearing")
def test_the_bearing_circle_carries_the_hand_resultant_on_factored_ground(tmp_path):
    ground = {"materials.rock.friction_angle": 40, "materials.rock.cohesion": "20 kPa"}
    found = situation(tmp_path, {"coefficient": 0.1, "factors": FACTORS | {"bearing": 1.3}}, ground)[
        "checks"
    ]["bearing"]
    seaward, _, tipping, restoring, normal = dry_by_hand(
        0.1, friction=1.25, cohesion=1.4, surcharge=1.3, load=1.1
    )
    friction = math.degrees(math.atan(math.tan(math.radians(40)) / 1.25))
    bed = [[-30, -12], [60, -12], [60, 0], [-30, 0]]
    section = Section(
        regions={
            "ground": Soil(polygon=bed, unit_weight=20e3, cohesion=20e3 / 1.4, friction_angle=friction),
            "fill": Body(polygon=[[8, 0], [60, 0], [60, 10], [8, 10]], unit_weight=18e3),
        },
        seismic_coefficient=0.1,
        surcharges=[Surcharge(left=8, right=60, pressure=13e3)],
        base_load=BaseLoad(
            left=0,
            right=8,
            vertical=1e3 * normal,
            position=(restoring - tipping) / normal,
            horizontal=-1e3 * seaward,
        ),
    )
    expected = bearing_slip(Ground(section), (-30, 60), seaward_only=True).factor
    assert found["factor"] == approx(expected, rel=0.01)
    assert found["usage"] == approx(1.3 / expected, rel=0.01)


@pytest.mark.keys("PseudoStatic", "allowable_pressure")
@pytest.mark.parametrize(("share", "verdict"), [(1.02, "met"), (0.98, "not met")])
def test_a_check_counts_in_the_verdict(tmp_path, share, verdict):
    *_, tipping, restoring, normal = dry_by_hand(0.1)
    allowed = share * 1e3 * toe_pressure(normal, restoring - tipping)
    summary = run(tmp_path, {"pseudo_static.quake": {"coefficient": 0.1, "allowable_pressure": allowed}})
    assert summary["verdict"] == verdict
    assert ("toe pressure" in Verdict(summary).words) == (verdict == "not met")
    assert next(design_tables(summary)).failing == (set() if verdict == "met" else {2})
    assert any("bearing is not checked" in warning for warning in summary["warnings"])


@pytest.mark.parametrize(("kh", "reason"), [(0.6, "misses the base"), (0.8, "Mononobe-Okabe's limit")])
def test_a_check_that_has_no_answer_is_not_met(tmp_path, kh, reason):
    summary = run(tmp_path, {"pseudo_static.quake": {"coefficient": kh}})
    assert summary["verdict"] == "not met"
    assert reason in " ".join(next(design_tables(summary)).notes)


def test_the_finished_wall_is_checked_although_its_construction_cannot_stand(tmp_path):
    shove = {"type": "seismic", "coefficient": 0.8, "keep": False}
    cargo = {"type": "pressure", "on": "apron", "value": "10 kPa"}
    stages = [
        {"name": "first", "type": "static", "loads": [shove]},
        {"name": "fill", "type": "static", "add": ["fill"], "loads": [cargo]},
    ]
    with pytest.raises(fem.AnalysisError, match="cannot stand"):
        run(tmp_path, {"stages": stages, "pseudo_static.quake.coefficient": 0.2})
    summary = fem.open_results(tmp_path).summary
    assert summary["verdict"] == "failed"
    assert_agree(
        summary["stages"]["first"]["pseudo_static"]["situations"]["quake"]["checks"], *dry_by_hand(0.2)
    )


def test_a_static_stage_under_a_seismic_load_has_the_same_checks_without_factors(tmp_path):
    shaken = {"name": "quake", "type": "static", "loads": [{"type": "seismic", "coefficient": 0.2}]}
    stages = [*tomllib.loads(WALL)["stages"], shaken]
    rigid = run(tmp_path, {"stages": stages, "materials.rock.friction_angle": 40})["stages"]["quake"]["rigid"]
    seaward, resistance, tipping, restoring, normal = dry_by_hand(0.2, shaken_surcharge=False)
    assert rigid["sliding_factor"] == approx(resistance / seaward, rel=CLOSE)
    assert rigid["overturning_factor"] == approx(restoring / tipping, rel=CLOSE)
    assert rigid["toe_pressure"] == approx(1e3 * toe_pressure(normal, restoring - tipping), rel=CLOSE)
    assert rigid["bearing_factor"] > 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"pseudo_static.a": {}}, r"a\.coefficient: is missing"),
        (
            {"pseudo_static.a": {"coefficient": 0.1, "eurocode_8": EUROCODE}},
            r"a\.eurocode_8: cannot be given",
        ),
        ({"pseudo_static.a": {"coefficient": 0, "factors": {"sliding": 0.87}}}, r"factors\.sliding: "),
        ({"pseudo_static.a.coefficient": 0, "joints.back": None}, "pseudo_static: the checks do not fit"),
        ({"pseudo_static.a.coefficient": 0, "materials.fill.friction_angle": None}, "no friction_angle"),
    ],
)
def test_checks_that_could_not_be_made_are_refused_before_any_solving(tmp_path, changes, message):
    with pytest.raises(fem.InputError, match=message):
        run(tmp_path / "out", changes)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(("permeability", "is_named"), [(1e-8, True), (1e-4, False)])
def test_a_shaken_bearing_circle_on_clay_says_that_it_is_drained(tmp_path, permeability, is_named):
    ground = {"friction_angle": 30, "cohesion": "60 kPa", "porosity": 0.4, "permeability": permeability}
    changes = {f"materials.rock.{key}": value for key, value in ground.items()}
    warnings = run(tmp_path, {"pseudo_static.design": {"coefficient": 0.05}, **SEA, **changes})["warnings"]
    assert any("gives rock its drained strength" in warning for warning in warnings) == is_named
