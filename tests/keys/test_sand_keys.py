"""The keys of sand, on a sample in simple shear."""

import json
import math

import pytest
from pytest import approx

import fem
from fem.cli.calc.calculation import evaluate
from fem.cli.calc.element_test import ElementTest
from fem.cli.calc.liquefaction import LiquefactionCalculation

SAND = {"model": "pm4sand", "density": 2000}
POROUS = {"porosity": 0.4, "permeability": 1e-4, "blow_count": 12}


def cycled(stress_ratio, **keys):
    return evaluate(ElementTest(material=SAND | keys, test="undrained-cyclic", stress_ratio=stress_ratio))


@pytest.mark.keys("Material", "blow_count", "relative_density", "cyclic_strength")
@pytest.mark.parametrize(
    ("keys", "strength"),
    [
        ({"blow_count": 12}, 0.1325),  # Boulanger and Idriss (2014)
        ({"relative_density": math.sqrt(20 / 46)}, 0.206),
        ({"blow_count": 12, "cyclic_strength": 0.22}, 0.22),
    ],
)
def test_sand_takes_fifteen_cycles_at_its_cyclic_strength(keys, strength):
    assert cycled(strength, **keys)["cycles"] == approx(15, abs=0.6)


@pytest.mark.keys("Material", "modulus_number", "contraction_rate")
def test_stated_constants_give_the_cycles_of_opensees():
    results = cycled(0.16, relative_density=0.55, modulus_number=677, contraction_rate=0.4)
    assert results["cycles"] == approx(10.68, abs=0.5)
    assert results["small_strain_modulus"] == approx(677 * 101.3e3 * math.sqrt(0.75))


def test_a_stated_velocity_holds_at_the_reference_pressure():
    keys = {"shear_wave_velocity": 150, "reference_pressure": 0.75 * 101.3e3, "contraction_rate": 0.5}
    assert cycled(0.2, blow_count=10, **keys)["small_strain_modulus"] == approx(2000 * 150**2)


def test_the_defaults_of_sand_follow_its_density_through_a_change(column):
    loose = column.model({"materials.soil": SAND | {"blow_count": 5}})
    dense = loose.with_values({"materials.soil.blow_count": 15})
    assert 33 < loose.materials["soil"].friction < dense.materials["soil"].friction < 40
    assert "friction_angle" not in dense.to_toml()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "blow_count: is missing"),
        ({"relative_density": 55}, "relative_density"),
        ({"relative_density": 0.1}, "relative_density"),
        ({"relative_density": 0.95, "cyclic_strength": 0.5}, "relative_density: is beyond"),
        ({"blow_count": 0}, "blow_count"),
        ({"blow_count": 30}, "blow_count: .* add cyclic_strength"),
        ({"blow_count": 10, "relative_density": 0.5}, "together"),
        ({"blow_count": 10, "contraction_rate": 0.5, "cyclic_strength": 0.2}, "together"),
        ({"blow_count": 10, "cohesion": 1e3}, "cohesion"),
        ({"blow_count": 10, "shear_modulus": 60e3}, "shear_modulus: .* unit"),
        ({"blow_count": 2, "cyclic_strength": 0.9}, "cyclic_strength: 0.9 is too high"),
        ({"model": "elastic", "shear_modulus": 6e7, "poisson": 0.3, "contraction_rate": 0.5}, "belongs to"),
        ({"model": "elastic", "shear_modulus": 6e7}, "poisson: is missing"),
    ],
)
def test_sand_outside_the_range_of_the_law_is_refused_by_name(keys, words):
    with pytest.raises(fem.InputError, match=words):
        cycled(0.1, **keys)


@pytest.mark.keys("DynamicStage", "magnitude")
def test_a_smaller_magnitude_raises_the_hand_factor_as_boulanger_and_idriss_say(column):
    def check(magnitude):
        motion = {"type": "sine", "amplitude": "0.1 g", "frequency": 1, "cycles": 0.5}
        quake = {"name": "quake", "type": "dynamic", "motion": motion, "magnitude": magnitude}
        sand = {f"materials.soil.{key}": value for key, value in POROUS.items()}
        results = column.run(sand | {"water.level": 0, "stages": [{"name": "rest", "type": "static"}, quake]})
        return results["quake"].summary["liquefaction"]["materials"]["soil"]

    assert check(7.5)["magnitude_factor"] == approx(1, abs=1e-3)
    assert check(5.25)["magnitude_factor"] == approx(1.09 + (12 / 31.5) ** 2, abs=1e-3)
    assert check(5.25)["safety_factor"] > 1.2 * check(7.5)["safety_factor"]


def test_the_hand_check_gives_the_figures_of_a_field_case():
    """As liquepy computes them."""
    stresses = {"total_stress": "98 kPa", "effective_stress": "68 kPa"}
    found = evaluate(
        LiquefactionCalculation(depth=5.2, **stresses, blow_count=9.3, magnitude=8.1, peak="0.2 g")
    )
    assert [found["stress_ratio"], found["cyclic_strength"]] == approx([0.183, 0.1132], rel=0.005)
    assert found["safety_factor"] == approx(0.62, rel=0.01)


def test_an_element_test_of_plain_soil_ends_at_its_strength_and_can_be_drawn(quayfem, tmp_path):
    soil = 'model="mohr-coulomb", shear_modulus=1e7, poisson=0.3, density=1700, undrained_strength=4e4'
    settings = [f"material={{{soil}}}", "test=undrained-monotonic", "strain=0.01", "at_rest_coefficient=1"]
    words = ["calc", "element-test", "--json", *(word for each in settings for word in ("--set", each))]
    _, printed, _ = quayfem(*words, "--plot", tmp_path / "test.svg")
    assert json.loads(printed)["shear_stress"] == approx(4e4)
    assert "Stress path" in (tmp_path / "test.svg").read_text(encoding="utf-8")
    assert quayfem(*words, "--plot", tmp_path / "test.doc")[0] == 2
