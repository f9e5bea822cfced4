from dataclasses import replace

import numpy as np
import pytest

import fem
from fem.solver.equilibrium import DYNAMIC

SEISMIC = '[{ type = "seismic", coefficient = 0.4 }]'


def test_a_run_prints_its_table_and_leaves_results(block, quayfem):
    status, table, messages = quayfem("run", block, "--no-report")
    results = fem.open_results("block-results")
    slip = results["quake"].summary["structure"]["slip"]
    assert status == 0 and results.complete and "quake" in messages
    assert slip < -0.005 and f"{slip * 1e3:.3g}" in table
    assert all(word in table for word in ("slide", "settlement", "tilt", "base"))


def test_earlier_results_are_replaced_only_on_request(block, quayfem):
    quayfem("run", block, "--no-report", "--set", "stages.quake.name=first")
    notes = block.parent / "block-results" / "notes.txt"
    notes.write_text("mine")
    status, _, message = quayfem("run", block, "--no-report")
    assert status == 2 and "--overwrite" in message
    assert fem.open_results("block-results").stages == ["gravity", "first"]
    assert quayfem("run", block, "--no-report", "--overwrite")[0] == 0
    assert fem.open_results("block-results").stages == ["gravity", "quake"]
    assert notes.read_text() == "mine"


def test_a_record_replaces_the_motion_and_takes_the_peak(block, quayfem):
    times = np.arange(60) * 0.01
    np.savetxt("pulse.csv", np.column_stack([times, 7 * np.sin(np.pi * times / 0.2)]), delimiter=",")
    status, _, message = quayfem("run", block, "--record", "pulse.csv")
    assert status == 2 and "unit" in message
    assert quayfem("run", block, "--record", "pulse.csv", "--peak", "0.4 g", "--no-report")[0] == 0
    shaking = fem.open_results("block-results")["quake"].history["motion.ax"]
    assert shaking.max() == pytest.approx(0.4 * 9.80665)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("mesh.sise=1", ["mesh.sise", "size"]),
        ("mesh.size=1e-4", ["mesh.size", "limit"]),
        ("materials.rock.density=2 kPa", ["materials.rock.density", "kPa"]),
        ("materials.rock.poisson=nan", ["materials.rock.poisson"]),
        ("regions.block.polygon=[[0, -0.5], [6, -0.5], [6, 2], [0, 2]]", ["block", "ground", "overlap"]),
        ("regions.block.polygon=[[0, 0], [6, 2], [6, 0], [0, 2]]", ["block", "cross"]),
        ("regions.block.polygon=[[0, 1], [6, 1], [6, 2], [0, 2]]", ["base", "touch"]),
        ("supports.bottom=roller", ["nothing holds", "along x"]),
        ("supports.botom=fixed", ["botom", "bottom"]),
        ('water.drained=["surface"]', ["water.drained", "surface", "top"]),
        ("probes.top.at=[3, 5]", ["probes.top", "outside"]),
        ("probes.top.at=[3, 0]", ["probes.top", "joint"]),
        ("stages.quake.time_step=1e-9", ["stages.quake", "limit"]),
        ('stages.quake.motion={ type = "record", file = "lost.at2" }', ["stages.quake", "lost.at2"]),
    ],
)
def test_bad_input_is_named_before_anything_is_written(block, quayfem, setting, words):
    status, table, message = quayfem("run", block, "--set", setting)
    assert (status, table) == (2, "")
    assert [word for word in ["block.toml", *words] if word not in message] == []
    assert not (block.parent / "block-results").exists()


def test_a_section_that_cannot_stand_says_where_and_keeps_what_it_has(block, quayfem):
    status, _, message = quayfem("run", block, "--no-report", "--set", f"stages.gravity.loads={SEISMIC}")
    results = fem.open_results("block-results")
    assert status == 3 and all(words in message for words in ("stage gravity", "cannot stand", "near ("))
    assert not results.complete and results.summary["error"] in message


def test_a_step_that_does_not_converge_is_never_accepted(block, quayfem, monkeypatch):
    whole = fem.run(block, "whole", report=False)["quake"].history
    monkeypatch.setattr("fem.solver.dynamics.newmark.DYNAMIC", replace(DYNAMIC, iterations=1))
    soil = {"model": "mohr-coulomb", "cohesion": "16 kPa"}
    settings = [f"--set=materials.rock.{key}={value}" for key, value in soil.items()]
    status, _, message = quayfem("run", block, "--no-report", *settings, "--set=stages.quake.tolerance=1e-9")
    kept = fem.open_results("block-results")["quake"].history
    assert status == 3 and "stage quake" in message and "near (" in message
    assert f"t = {kept['time'][-1]:.6g} s" in message and len(kept["time"]) < len(whole["time"])
