"""Sand that liquefies, with each of the other things that a model can do."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import fem
from fem.constants import CAVITATION_PRESSURE, GRAVITY
from fem.mechanics.parts.ground import Ground
from fem.results.verdict import Verdict
from fem.rigid.triggering import triggering

SAND = {
    "model": "pm4sand",
    "relative_density": 0.35,
    "contraction_rate": 0.53,
    "density": 2000,
    "at_rest_coefficient": 0.5,
    "porosity": 0.4,
    "permeability": 1e-4,
}
PLAIN_SAND = {
    "model": "mohr-coulomb",
    "shear_modulus": 5e8,
    "poisson": 0.3,
    "friction_angle": 35,
    "density": 2000,
    "porosity": 0.4,
    "permeability": 1e-4,
}
GRAVITY_STAGE = {"name": "gravity", "type": "static", "initial_stress": "k0"}
DRAIN = {"name": "drain", "type": "consolidation", "duration": 4000}


def shake(name="shake", peak=0.15, cycles=4, **keys):
    motion = {"type": "sine", "amplitude": peak * GRAVITY, "frequency": 2, "cycles": cycles}
    return {"name": name, "type": "dynamic", "motion": motion, "time_step": 0.01, **keys}


def ground(*stages, sand=SAND, width=2, sides="periodic", sea=0, **tables):
    """8 m of level, saturated sand."""
    return {
        "materials": {"sand": sand},
        "regions": {"sand": {"material": "sand", "polygon": [(0, -8), (width, -8), (width, 0), (0, 0)]}},
        "water": {"level": sea},
        "mesh": {"size": 2, "cells": "quadrilaterals"},
        "supports": {"bottom": "fixed", "left": sides, "right": sides},
        "probes": {"top": {"at": (1, 0)}, "middle": {"at": (1, -3)}},
        "stages": [GRAVITY_STAGE, *stages],
        **tables,
    }


def ratio(stage):
    return stage.history["probes.middle.pore_pressure_ratio"]


@pytest.fixture(scope="module")
def liquefied(tmp_path_factory):
    return fem.run(fem.Model(**ground(shake(), DRAIN)), tmp_path_factory.mktemp("sand"), threads=1)


def test_the_ratio_is_the_excess_over_the_buoyant_overburden(liquefied):
    stage = liquefied["shake"]
    excess = stage.history["probes.middle.pore_pressure"] - 3 * 1000 * GRAVITY
    assert ratio(stage) == approx(excess / (3 * 1000 * GRAVITY), abs=1e-6)
    assert ratio(stage).max() > 0.9
    assert ratio(liquefied["drain"])[[0, -1]] == approx([ratio(stage)[-1], 0], abs=0.01)
    # In level ground, what the water gains the skeleton loses.
    frame = stage.frame()
    before = liquefied["gravity"].frame().cell_data["effective_stress"][:, 1]
    lost = 1 - frame.cell_data["effective_stress"][:, 1] / before
    assert frame.cell_data["pore_pressure_ratio"] == approx(lost, abs=0.05)


def test_the_work_on_liquefying_sand_is_accounted_for_and_mostly_plastic(liquefied):
    stage = liquefied["shake"]
    assert stage.summary["energy_error"] < 0.02
    assert stage.summary["energy"]["plastic"] > 5 * stage.summary["energy"]["damping"] > 0
    # The elastic strain of this sand is under 0.1 %, so nearly all the path of shear strain is plastic.
    path = np.abs(np.diff(stage.history["soil.sand.shear_strain"])).sum()
    cell = np.abs(
        stage.frame().cell_data["effective_stress"][:, 3] - stage.summary["soil"]["sand"]["shear_stress"]
    )
    assert stage.frame().cell_data["plastic_strain"][cell.argmin()] == approx(path / np.sqrt(3), rel=0.15)


def test_liquefied_sand_settles_by_the_order_of_one_per_cent(liquefied):
    """Its elastic modulus alone would give 0.05 %."""
    assert 0.004 < -liquefied["drain"].summary["probes"]["top"]["uy"] / 8 < 0.04
    assert not [warning for warning in liquefied.warnings if "coarse" not in warning]


def test_the_report_shows_the_test_the_ratio_and_the_stress_path(liquefied):
    drawn = {path.stem for path in (liquefied.folder / "figures").rglob("*.svg")}
    assert {"element-test-1", "pore-pressure-ratio", "pore-pressure-history", "stress-path"} <= drawn


def test_sand_that_is_not_shaken_stays_still_though_its_static_stress_is_beyond_the_law(solve):
    sand = SAND | {"friction_angle": 45, "at_rest_coefficient": 0.2}
    results = solve(
        ground({"name": "wait", "type": "dynamic", "duration": 0.2, "time_step": 0.01}, sand=sand)
    )
    assert np.abs(results["wait"].frame().point_data["displacement"]).max() < 1e-9


def test_shaking_in_two_stages_is_shaking_in_one(solve, liquefied):
    results = solve(ground(shake("first", cycles=1), shake("second", cycles=3)))
    both = np.append(ratio(results["first"]), ratio(results["second"])[1:])
    assert both[:100] == approx(ratio(liquefied["shake"])[:100], abs=0.02)


def test_a_resumed_aftershock_is_the_same_as_one_run_straight_through(solve, tmp_path):
    first = [shake(cycles=2), {"name": "rest", "type": "static"}]
    whole = ground(*first, shake("after", cycles=1), sides="free-field")
    fem.run(fem.Model(**ground(*first, sides="free-field")), tmp_path / "resumed", report=False)
    resumed = fem.run(fem.Model(**whole), tmp_path / "resumed", resume=True, report=False)
    assert resumed.summary["kept"] == ["gravity", "shake", "rest"]
    assert ratio(resumed["after"]) == approx(ratio(solve(whole)["after"]), abs=1e-9)


def test_a_static_stage_keeps_the_fabric_and_warns_of_the_settlement_that_it_misses(solve, monkeypatch):
    tables = ground(shake(), {"name": "rest", "type": "static"}, shake("after", peak=0.06, cycles=2))
    results = solve(tables)
    assert any("stage rest: sand has not reconsolidated" in warning for warning in results.warnings)
    monkeypatch.setattr(Ground, "paused_memories", lambda *_: {})
    # The deepest sand gives way again at once, where sand that had forgotten would hold.
    deepest = results["gravity"].frame().cell_data["effective_stress"][:, 1].argmin()
    assert results["after"].frame().cell_data["pore_pressure_ratio"][deepest] > 0.7
    assert solve(tables)["after"].frame().cell_data["pore_pressure_ratio"][deepest] < 0.5


def test_the_free_field_liquefies_as_level_ground_does(solve, liquefied):
    stage = solve(ground(shake(), DRAIN, width=6, sides="free-field"))
    assert ratio(stage["shake"])[:100] == approx(ratio(liquefied["shake"])[:100], abs=0.03)
    assert ratio(stage["shake"]).max() > 0.9
    settlement = liquefied["drain"].summary["probes"]["top"]["uy"]
    assert stage["drain"].summary["probes"]["top"]["uy"] == approx(settlement, rel=0.15)


def test_vertical_motion_is_carried_by_the_water_and_liquefies_nothing(solve):
    stage = shake(peak=0.3)
    stage["vertical_motion"] = stage.pop("motion")
    history = solve(ground(stage))["shake"].history
    assert np.ptp(history["soil.sand.vertical_stress"]) < 0.05 * history["soil.sand.vertical_stress"][0]
    # The column's whole weight swings by 0.3, and that is twice its buoyant weight.
    assert np.ptp(history["probes.middle.pore_pressure_ratio"]) / 2 == approx(0.6, rel=0.15)


def test_sand_consolidates_under_a_load_by_its_static_law_until_it_is_shaken(solve):
    load = {"type": "pressure", "on": "top", "value": 5e4, "keep": True}
    stage = {"name": "load", "type": "consolidation", "duration": 500, "loads": [load]}
    same = {"shear_modulus": 2e7, "stiffness_exponent": 0, "friction_angle": 35}
    found = [solve(ground(stage, sand=sand | same))["load"].summary for sand in (SAND, PLAIN_SAND)]
    assert found[0]["probes"]["top"]["uy"] == approx(-5e4 * 8 / 7e7, rel=0.01)
    assert found[0]["probes"]["top"]["uy"] == approx(found[1]["probes"]["top"]["uy"], rel=1e-3)


def test_dense_sand_draws_no_more_suction_than_vacuum(solve):
    dense = SAND | {"relative_density": 0.85, "contraction_rate": 2, "permeability": 1e-7}
    results = solve(ground(shake(peak=1.5, cycles=1), sand=dense))
    stage = results["shake"]
    lowest = min(stage.frame(n).point_data["pore_pressure"].min() for n in range(len(stage.times)))
    assert lowest == approx(CAVITATION_PRESSURE, abs=200)
    assert stage.summary["energy_error"] < 0.05
    assert any("cavitates" in warning for warning in results.warnings)


def flowing_slope():
    tilt = {"name": "tilt", "type": "static", "loads": [{"type": "seismic", "coefficient": 0.15}]}
    sand = SAND | {"relative_density": 0.15, "permeability": 1e-6}
    return ground(tilt, shake(peak=0.3, cycles=20), DRAIN, sand=sand)


def test_ground_that_flows_stops_as_collapsed_and_keeps_its_results(tmp_path):
    with pytest.raises(fem.AnalysisError, match="collapsed at t = "):
        fem.run(fem.Model(**flowing_slope()), tmp_path, report=False)
    results = fem.open_results(tmp_path)
    assert Verdict(results.summary).name == "collapsed"
    assert results.stages[-1] == "shake"
    assert results["shake"].history["time"][-1] == approx(results["shake"].summary["collapse"]["time"])
    assert np.abs(results["shake"].frame().point_data["displacement"]).max() == approx(4, rel=0.03)


def test_a_study_counts_a_collapsed_wall_as_beyond_every_limit(tmp_path):
    tables = flowing_slope()
    tables["materials"]["concrete"] = {"shear_modulus": 1e9, "poisson": 0.2, "density": 2000}
    tables["regions"]["block"] = {"material": "concrete", "polygon": [(0, 0), (2, 0), (2, 1), (0, 1)]}
    tables["joints"] = {"base": {"between": ["block", "sand"], "static_friction": 1}}
    tables |= {"structure": {"region": "block"}, "limits": {"crown_slide": 0.2, "tilt": 80}, "probes": {}}
    tables["stages"] = tables["stages"][:-1]
    (tmp_path / "wall.toml").write_text(fem.Model(**tables).to_toml())
    (tmp_path / "study.toml").write_text('model = "wall.toml"\npeaks = ["0.001 g", "0.3 g"]')
    found = fem.sweep(tmp_path / "study.toml", tmp_path / "out", workers=1)
    assert list(found.table["verdict"]) == ["met", "collapsed"]
    assert list(found.table["tilt_limit_met"]) == [1, 0]
    assert found.fragility["tilt"] is not None


@pytest.mark.parametrize("sea", [0, 20])
def test_the_hand_check_of_a_layer_is_that_of_its_depth_whatever_the_sea(solve, sea):
    results = solve(ground(shake(cycles=1, magnitude=6.5), sand=PLAIN_SAND | {"blow_count": 8}, sea=sea))
    found = results["shake"].summary["liquefaction"]
    assert found["peak"] == approx(np.abs(results["shake"].history["probes.top.ax"]).max(), rel=0.01)
    stresses = {"total_stress": 2000 * GRAVITY, "effective_stress": 1000 * GRAVITY}
    by_hand = triggering(depth=1, **stresses, blow_count=8, magnitude=6.5, peak=found["peak"])
    assert found["materials"]["sand"]["safety_factor"] == approx(by_hand.safety_factor, rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "warns"), [({"blow_count": 8}, True), ({"blow_count": 30}, False), ({}, False)]
)
def test_only_flagged_sand_that_cannot_liquefy_draws_the_warning(solve, keys, warns):
    results = solve(ground(shake(cycles=1), sand=PLAIN_SAND | keys))
    assert any("liquef" in warning for warning in results.warnings) == warns


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (ground(shake(), sand=SAND | {"porosity": None, "permeability": None}), "sand.porosity: is missing"),
        (
            ground() | {"stages": [shake()], "self_weight": False, "water": None},
            "pm4sand needs a static stage",
        ),
        (
            ground(shake(), sand=SAND | {"contraction_rate": None, "cyclic_strength": 1.5}),
            "materials.sand.cyclic_strength: 1.5 is too high",
        ),
    ],
)
def test_sand_that_cannot_be_run_is_refused_before_any_work(solve, tables, words):
    with pytest.raises(fem.InputError, match=words):
        solve(tables)


def storm(permeability, height, analysis, periods):
    sand = SAND | {"permeability": permeability, "at_rest_coefficient": None, "damping": 0}
    bed = {
        "layers": [{"material": "sand", "thickness": 8}],
        "wave": {"height": height, "period": 6, "depth": 8},
    }
    bed |= {"analysis": analysis, "periods": periods, "time_step": 0.3}
    return {"materials": {"sand": sand}, "seabed": bed, "mesh": {"size": 6}}


def test_a_storm_liquefies_a_tight_bed_from_the_top_down(solve):
    stage = solve(storm(2e-5, 4, "dynamic", 10))["wave"]
    table = stage.table("residual")
    depth = stage.summary["seabed"]["residual_liquefaction_depth"]
    assert table["vertical_stress"] == approx(1000 * GRAVITY * table["depth"], abs=1500)
    assert 0 < depth < stage.summary["seabed"]["softened_depth"] < 8
    assert table["greatest_ratio"][table["depth"] > depth].max() < 0.9
    last_wave = stage.history["probes.middle.pore_pressure"][-20:].mean() - 12 * 1000 * GRAVITY
    assert np.interp(4, table["depth"], table["last_pore_pressure"]) == approx(last_wave, rel=0.05)


def test_a_small_wave_over_a_bed_that_drains_leaves_nothing_and_stresses_it_as_if_elastic(solve):
    tables = storm(1e-2, 0.05, "consolidation", 3)
    stage = solve(tables)["wave"]
    assert stage.summary["seabed"]["residual_pore_pressure"] < 0.03 * stage.summary["seabed"]["bed_pressure"]
    assert stage.summary["seabed"]["residual_liquefaction_depth"] == 0
    tables["seabed"]["analysis"] = "harmonic"
    elastic = solve(tables)["wave"].table("profile")["stress_xy.amplitude"]
    assert stage.table("profile")["stress_xy.amplitude"] == approx(elastic, abs=0.15 * elastic.max())


def test_the_apron_of_the_kobe_type_berth_settles_on_as_its_fill_drains(tmp_path):
    example = Path(__file__).parents[2] / "examples" / "kobe_berth.toml"
    shorter = {"stages.quake.motion.duration": 2, "stages.quake.time_step": 0.01, "mesh.size": 8}
    stage = fem.run(fem.load_model(example, shorter), tmp_path, report=False, threads=1)["drain"]
    settlement = stage.history["structure.apron_settlement"]
    assert settlement[-1] == approx(stage.summary["structure"]["apron_settlement"])
    assert settlement[-1] > 1.2 * settlement[1] > 0
    assert stage.summary["sand"]["materials"]["fill"]["mean_pore_pressure_ratio"] == approx(0, abs=0.01)
