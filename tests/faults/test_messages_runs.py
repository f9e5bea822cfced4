"""What a run or a study says is true, whatever came before it, and a failure is never a traceback."""

import re

import pytest

import fem

from .small_models import SAFETY, WEIGHT, layer, pressure, sine, stage

SOIL = {"shear_modulus": 3e7, "poisson": 0.3, "density": 1900}
SAND = SOIL | {"model": "mohr-coulomb", "friction_angle": 32}
SHAKE = stage("shake", "dynamic", duration=0.2, motion=sine(0.7, 2.5, 0.5))


def test_the_warning_on_liquefaction_does_not_deny_the_pore_pressure_beside_it(run):
    sand = SAND | {"dilation_angle": 10, "porosity": 0.4, "permeability": 1e-5, "blow_count": 3}
    results = run(layer(sand, 5, "periodic", WEIGHT, SHAKE) | {"water": {"level": 0}})
    assert abs(results["shake"].frame().point_data["excess_pore_pressure"]).max() > 5e3
    (warning,) = (text for text in results.warnings if "lique" in text)
    assert "no pore pressure" not in warning
    assert "its model cannot" in warning


def consolidation_warnings(run, size=1.0, **keys):
    clay = SOIL | {"porosity": 0.5, "permeability": 1e-9}
    drain = stage("drain", "consolidation", duration=3e5, loads=[pressure(5e4)], **keys)
    return run(layer(clay, 2, "roller", WEIGHT, drain, size=size) | {"water": {"level": 0}}).warnings


def test_consolidation_blames_the_cells_and_not_the_step_that_it_chose_and_its_cure_works(run):
    (warning,) = consolidation_warnings(run)
    assert "time step" not in warning
    size = float(re.search(r"cells of (\S+) m", warning)[1])
    assert consolidation_warnings(run, size=0.9 * size) == []


def test_consolidation_blames_a_stated_step_and_its_cure_works(run):
    (warning,) = consolidation_warnings(run, time_step=1e4)
    step = float(re.search(r"use at least (\S+) s", warning)[1])
    assert consolidation_warnings(run, time_step=1.3 * step) == []


def test_ground_beyond_a_free_field_side_that_does_not_converge_is_a_failed_analysis(run):
    """No iteration can meet this tolerance once the soil yields, and the ground beyond is stepped first."""
    violent = SHAKE | {"motion": sine(50, 2.5, 0.5), "time_step": 0.05, "tolerance": 1e-300}
    tables = layer(SAND, 4, "free-field", WEIGHT, violent, width=0.4, size=0.2)
    results = run(tables, stops="stage shake: .* in the level ground beyond a free-field side")
    assert results.summary["verdict"] == "failed"


@pytest.mark.parametrize("duration", [1e-9, 1e-15, 1e-300])
@pytest.mark.parametrize("kind", ["dynamic", "consolidation"])
def test_a_tiny_duration_is_refused_before_anything_is_written(quayfem, tmp_path, kind, duration):
    soil = SOIL | {"porosity": 0.4, "permeability": 1e-5}
    tables = layer(soil, 2, "roller", WEIGHT, stage("brief", kind, duration=duration, loads=[pressure(1e4)]))
    path = tmp_path / "model.toml"
    path.write_text(fem.Model(**tables, water={"level": 0}).to_toml())
    status, _, message = quayfem("run", path, "--out", tmp_path / "out", "--no-report")
    assert status == 2
    assert "stages.brief" in message
    assert "duration" in message
    assert not (tmp_path / "out").exists()


def test_a_case_is_refused_and_warned_of_whatever_its_worker_ran_before(tmp_path):
    """Elastic ground has no safety factor, and its density is a slip. All cases share their first stage."""
    model = fem.Model(**layer(SOIL | {"density": 19000}, 2, "periodic", WEIGHT, SHAKE))
    (tmp_path / "model.toml").write_text(model.to_toml())
    valid = {"stages": [WEIGHT, SHAKE]}
    invalid = {"stages": [WEIGHT, SHAKE, SAFETY]}
    rows = []
    for order in (("valid", "invalid"), ("invalid", "valid")):
        variants = {name: valid if name == "valid" else invalid for name in order}
        study = fem.Study(model=tmp_path / "model.toml", variants=variants)
        table = fem.sweep(study, tmp_path / order[0], workers=1).table
        found = zip(table["status"], table["warnings"], table["error"], strict=True)
        rows.append(dict(zip(order, found, strict=True)))
    assert rows[0] == rows[1]
    assert rows[0]["invalid"][0] == "refused"
    assert rows[0]["valid"][0] == "ok"
    assert "density" in rows[0]["valid"][1]
