import json
import os
import re
import subprocess
import sys

import pytest
from PIL import Image

import fem
from fem.model.examples import example_files

BERTH = example_files()["quay-wall"]


def test_check_draws_the_section_and_writes_a_general_model_that_is_the_same(block, quayfem):
    status, printed, _ = quayfem("check", BERTH, "--expand", "general.toml", "--json")
    found = json.loads(printed)
    assert (status, found["warnings"], found["steps"]) == (0, [], {"quake": 4000})
    assert len(Image.open(found["picture"]).getcolors(1 << 20)) > 50
    general = fem.load_model("general.toml")
    assert general.quay_wall is None
    assert fem.check(general).cells == found["cells"]
    assert "exists already" in quayfem("check", BERTH, "--expand", "general.toml")[2]


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("materials.concrete.young_modulus", 25e6, "materials.concrete: a shear modulus .* very low"),
        ("materials.concrete.young_modulus", "25000 GPa", "materials.concrete: a shear modulus .* very high"),
        ("materials.rock.unit_weight", 21, "materials.rock: a density"),
        ("materials.rock.unit_weight", 21e6, "materials.rock: a density"),
        ("materials.fill.friction_angle", 0.61, "radians"),
        ("quay_wall.surcharge", 10, "pressure of 10 Pa"),
        ("quay_wall.front_width", 9, "supports.left: .* too near"),
    ],
)
def test_likely_mistakes_are_warned_of(key, value, words):
    assert any(
        re.search(words, warning) for warning in fem.check(fem.load_model(BERTH, {key: value})).warnings
    )


def test_a_mesh_too_coarse_for_the_shear_wave_is_warned_of():
    model = fem.load_model(BERTH, {"mesh.size": 5, "materials.fill.shear_wave_velocity": 80})
    assert ["cells of fill" in warning for warning in fem.check(model).warnings] == [True]


def test_a_run_carries_the_same_warnings(block):
    model = fem.load_model(block, {"materials.concrete.shear_modulus": 1e7})
    assert fem.check(model).warnings[0] in fem.run(model, report=False).warnings


def test_the_estimates_are_near_what_a_run_takes(block):
    model = fem.load_model(block, {"mesh.size": 0.3, "stages.quake.duration": 4})
    estimate, results = fem.check(model), fem.run(model)
    written = sum(path.stat().st_size for path in results.folder.rglob("*"))
    assert 0.5 < estimate.disk_bytes / written < 2
    assert estimate.unknowns == pytest.approx(results.summary["unknowns"], rel=0.1)
    quake = results["quake"].summary
    assert estimate.steps["quake"] == round(quake["duration"] / quake["time_step"])


def test_check_compiles_nothing(tmp_path):
    script = f"import fem; fem.check({str(BERTH)!r})"
    subprocess.run(
        [sys.executable, "-c", script], env={**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}, check=True
    )
    assert not list(tmp_path.rglob("*.nbc"))


def test_a_name_that_the_terminal_cannot_show_is_no_crash(block):
    block.write_text(block.read_text().replace('"quake"', '"地震"'), encoding="utf-8")
    command = [sys.executable, "-c", "import fem.cli; fem.cli.main()", "check", block]
    done = subprocess.run(
        command, env={**os.environ, "PYTHONIOENCODING": "cp1252"}, capture_output=True, check=True
    )
    assert b"Stage" in done.stdout


def test_pore_pressures_are_counted_without_a_water_table(block):
    pores = {"materials.rock.porosity": 0.4, "materials.rock.permeability": 1e-3}
    assert fem.check(fem.load_model(block, pores)).unknowns > fem.check(block).unknowns
