"""PM4Sand at one point, against OpenSees. Each table in `opensees/` says how it was computed."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from materials import simple_shear
from materials.law import Points
from materials.pm4sand.calibration import contraction_rate_for
from materials.pm4sand.law import PM4Sand


def table(name):
    lines = (Path(__file__).parent / "opensees" / f"{name}.csv").read_text().splitlines()
    return np.genfromtxt([line for line in lines if not line.startswith("#")], delimiter=",", names=True)


def law_of(row):
    return PM4Sand.uniform(1, row["Dr"], row["G0"], row["hpo"])


def sample_of(row, bias=0.0):
    return simple_shear.Sample(law_of(row), 1e3 * row["sv0"], row["K0"], bias)


def strained(law, points, *increments):
    for increment in increments:
        new = Points.at_rest(points.stress, points.memory)
        law.update(points, np.array([increment], dtype=float), np.zeros(1), new)
        points = new
    return points


@pytest.mark.parametrize("row", table("cyclic_simple_shear"))
def test_undrained_cycles_match_opensees_within_half_a_cycle(row):
    sample = sample_of(row, row["bias"])
    cycles = simple_shear.undrained_cycles(sample, row["CSR"], 50)
    readings = sample.readings()
    ratio = 1 - readings.vertical_stress / readings.vertical_stress[0]
    assert cycles == approx(row["n_3pct"], abs=0.55)
    assert readings.cycles[np.argmax(np.abs(readings.shear_strain) >= 0.01)] == approx(
        row["n_1pct"], abs=0.55
    )
    assert readings.cycles[np.argmax(ratio >= 0.5)] == approx(row["n_ru50"], abs=0.55)
    assert readings.cycles[np.argmax(ratio >= 0.95)] == approx(row["n_ru95"], abs=0.55)
    assert np.interp(1.75, np.maximum.accumulate(readings.cycles), ratio) == approx(
        row["ru_at_4th_peak"], abs=0.005
    )
    assert ratio.max() == approx(row["ru_max"], abs=0.01)


@pytest.mark.parametrize("density", [0.22, 0.35, 0.55])
def test_undrained_shear_to_ten_per_cent_matches_opensees(density):
    rows = table("monotonic_simple_shear")
    rows = rows[rows["Dr"] == density]
    sample = sample_of(rows[0])
    simple_shear.undrained_monotonic(sample, 0.1)
    readings = sample.readings()
    for key, column in {"shear_stress": "tau", "vertical_stress": "sv", "horizontal_stress": "sh"}.items():
        found = np.interp(rows["shear_strain"], readings.shear_strain, getattr(readings, key))
        assert found / 1e3 == approx(rows[column], rel=0.006)


@pytest.mark.parametrize("row", table("drained_modulus_damping"))
def test_drained_loops_match_opensees(row):
    sample = sample_of(row)
    modulus_ratio, damping = simple_shear.drained_loops(sample, row["amplitude"])
    assert modulus_ratio == approx(row["G_over_Gmax"], rel=0.014)
    assert damping == approx(row["damping"], abs=0.005)
    assert sample.compression == approx(row["volume_strain"], rel=0.1, abs=1e-6)


@pytest.mark.parametrize("steps", [20, 1000])
def test_a_strain_whose_axes_turn_matches_opensees(steps):
    rows = table("rotating_strain")
    first = rows[0]
    law = law_of(first)
    points = law.start(-1e3 * first["sv0"] * np.array([[first["K0"], 1, first["K0"], 0]]))
    time = np.arange(6 * steps + 1) / steps
    stretch = first["b"] / 2 * np.minimum(time, 1) * np.sin(2 * np.pi * time + 1)
    increments = np.diff(np.column_stack([stretch, -stretch, first["a"] * np.sin(2 * np.pi * time)]), axis=0)
    for row, quarter in zip(rows, np.split(increments, len(rows)), strict=True):
        points = strained(law, points, *quarter)
        assert points.stress[0, [0, 1, 3]] / 1e3 == approx([row["sxx"], row["syy"], row["sxy"]], abs=2)


@pytest.mark.parametrize(("density", "strength"), [(0.15, 0.065), (0.35, 0.09), (0.55, 0.2), (0.85, 0.6)])
def test_the_calibrated_sand_has_the_strength_that_was_asked_for(density, strength):
    law = PM4Sand.uniform(1, density, 600, contraction_rate_for(strength, density, 600, 0.3))
    found = simple_shear.cyclic_strength(lambda: simple_shear.Sample(law, 101.3e3, 0.5))
    assert found == approx(strength, rel=0.02)


@pytest.mark.parametrize("stress", [[-20e3, -100e3, -30e3, 15e3], [-50.0, -100, -50, 0], [0.0, 0, 0, 0]])
def test_a_first_stress_beyond_the_law_stays_at_rest_and_fades_with_flow(stress):
    law = PM4Sand.uniform(1, 0.3, 450, 0.5)
    points = law.start(np.array([stress]))
    assert strained(law, points, [0, 0, 0]).stress == approx(np.array([stress]), abs=1e-6)
    xx, yy, _, xy = strained(law, points, *[[0, 0, 1e-3]] * 100).stress[0]
    # Sand this loose ends near its critical angle of 33 degrees.
    assert np.degrees(np.arcsin(np.hypot((xx - yy) / 2, xy) / -((xx + yy) / 2))) == approx(33, abs=3)


def test_plastic_strain_is_the_strain_that_unloading_does_not_give_back():
    law = PM4Sand.uniform(1, 0.55, 677, 0.4)
    old = strained(law, law.start(np.array([[-50e3, -100e3, -50e3, 0]])), *[[0, 0, 1e-4]] * 10)
    tiny = 1e-9
    modulus = (old.stress[0, 3] - strained(law, old, [0, 0, -tiny]).stress[0, 3]) / tiny
    new = strained(law, old, [0, 0, 1e-6])
    assert strained(law, old, [0, 0, -tiny]).plastic_flow == approx(0, abs=1e-15)
    assert new.plastic_flow[0, 3] == approx(1e-6 - (new.stress - old.stress)[0, 3] / modulus, rel=1e-3)


def test_stress_is_continuous_along_a_line_of_trials_that_turn_the_normal():
    count = 4001
    law = PM4Sand.uniform(count, 0.35, 476, 0.53)
    old = law.start(np.tile([-110e3, -230e3, -110e3, 0.0], (count, 1)))
    new = Points.at_rest(old.stress, old.memory)
    for shear in [2e-3, -4e-3, 3e-3]:
        law.update(old, np.tile([0, 0, shear], (count, 1)), np.zeros(count), new)
        old, new = new, old
    law.update(old, np.outer(np.linspace(0, 1, count), [1e-3, -1e-3, 2e-4]), np.zeros(count), new)
    elastic_step = 2 * law.moduli(old)[0][0] * 1e-3 / count
    assert np.abs(np.diff(new.stress, axis=0)).max() < 3 * elastic_step
