import numpy as np
import pytest

from fem import rigid
from fem.cli.calc.calculation import evaluate, find_calculation
from fem.constants import GRAVITY
from fem.errors import AnalysisError, InputError

SINE = {"type": "sine", "amplitude": "0.4 g", "frequency": 2, "cycles": 2}
CAISSON = {"height": 9, "period": 12, "depth": 16, "berm_depth": 11, "berm_width": 8, "base_depth": 12}
CAISSON |= {"freeboard": 4, "width": 14, "weight": "4.2 MN/m", "static_friction": 0.55}


def calc(name, **keys):
    return evaluate(find_calculation(name)(**keys))


def test_a_yield_acceleration_is_a_one_way_block():
    by_yield = calc("block", motion=SINE, yield_acceleration="0.2 g", residual_yield_acceleration="0.15 g")
    friction = {"motion": SINE, "static_friction": 0.2, "residual_friction": 0.15}
    assert by_yield["slip"] == pytest.approx(calc("block", direction="seaward", **friction)["slip"])
    assert (by_yield["toward"], by_yield["slips"]) == ("sea", 2)
    two_way = calc("block", **friction)
    assert two_way["slip"] < by_yield["slip"] < two_way["travel"]


def test_a_block_runs_on_after_a_record_that_ends_away_from_zero(tmp_path):
    record = tmp_path / "pulse.csv"
    record.write_text("\n".join(f"{0.01 * n:.2f},5.0" for n in range(41)))
    keys = {"motion": {"type": "record", "file": record, "unit": "m/s2"}, "yield_acceleration": 2}
    assert calc("block", **keys)["slip"] == pytest.approx(5 * 0.4**2 * (5 - 2) / (2 * 2))
    cut_short = calc("block", duration=0.2, **keys)
    assert cut_short["slip"] == pytest.approx((5 - 2) * 0.2**2 / 2)
    assert any("still slides" in message for message in cut_short["warnings"])


def test_a_body_that_cannot_stop_gets_no_number():
    with pytest.raises(AnalysisError, match="never stops"):
        calc("block", motion=SINE, static_friction=0.4, residual_friction=0.2, seismic_coefficient=0.25)


def test_a_wall_takes_two_motions_of_different_length():
    wall = {
        "height": 6,
        "weight": 6e5,
        "soil_unit_weight": 17e3,
        "friction_angle": 35,
        "static_friction": 0.5,
    }
    vertical = {"type": "sine", "amplitude": -1.5, "frequency": 3, "cycles": 1.75}
    times = np.linspace(0, 1.5, 30_001)
    expected = rigid.wall_and_wedge(
        times=times,
        acceleration=0.4 * GRAVITY * np.sin(4 * np.pi * times) * (times < 1),
        vertical_acceleration=-1.5 * np.sin(6 * np.pi * times) * (times < 1.75 / 3),
        **wall,
    )
    found = calc("quay-wall", motion=SINE, vertical_motion=vertical, **wall)
    assert found["slip"] == pytest.approx(-expected.final_slip, rel=1e-3)


def test_submerged_fill_feels_the_apparent_coefficient():
    fill = {"specific_gravity": 2.6, "porosity": 0.4, "permeability": 1, "depth": 5, "period": 0.5}
    wet = calc("earth-pressure", friction_angle=35, seismic_coefficient=0.16, submerged=fill)
    dry = calc("earth-pressure", friction_angle=35, seismic_coefficient=0.26)
    assert wet["restrained_share"] == 0
    assert wet["active_coefficient"] == pytest.approx(dry["active_coefficient"])


def test_the_caisson_gives_a_curve_when_asked():
    keys = {"load": "earthquake", "mass": "600 t", "stiffness": "200 MN/m", "weight": "3 MN"}
    keys |= {"static_friction": 0.6, "displacement": "3 cm", "period": 0.5}
    single = calc("caisson", **keys)
    assert "curve" not in single
    curve = calc("caisson", weight_ratios=[single["weight_ratio"], 1.1], **keys)["curve"]
    assert curve["slip"] == pytest.approx([single["slip"], 0])


def test_a_caisson_slides_just_when_its_safety_factor_is_below_one():
    design = calc("sliding", **CAISSON)
    assert design["sliding_factor"] < 1
    assert design["toward"] == "land"
    critical = calc("sliding", **CAISSON | {"height": 0.9999 * design["critical_height"]})
    assert critical["sliding_factor"] == pytest.approx(1, abs=1e-3)
    assert critical["slip"] == 0


def test_a_storm_repeats_with_its_seed():
    first, again, other = (
        calc("sliding", shape="storm", waves=150, seed=seed, **CAISSON | {"weight": 3e6})
        for seed in (1, 1, 2)
    )
    assert 0 < first["slip"] == again["slip"] != other["slip"]


def test_stability_takes_moments_with_units():
    keys = {"weight": "2 MN/m", "width": 10, "static_friction": 0.6, "horizontal_force": "600 kN/m"}
    found = calc("stability", overturning_moment="4000 kN m/m", **keys)
    assert (found["sliding_factor"], found["overturning_factor"]) == pytest.approx((2, 2.5))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"motion": SINE}, "give one of yield_acceleration, static_friction"),
        ({"static_friction": 0.3}, "motion: is missing"),
        ({"motion": SINE | {"cycles": None}, "static_friction": 0.3}, "cycles"),
        ({"motion": SINE | {"cycles": 1e5}, "static_friction": 0.3}, "limit"),
        ({"motion": SINE, "static_friction": 0.3, "buoyancy": 1e4}, "weight: is missing"),
        ({"motion": SINE, "yield_acceleration": 1, "vertical_motion": SINE}, "needs static_friction"),
        ({"motion": SINE, "yield_acceleration": 1, "residual_yield_acceleration": 2}, "at most"),
    ],
)
def test_a_block_refuses_keys_that_do_not_go_together(keys, message):
    with pytest.raises(InputError, match=message):
        calc("block", **keys)
