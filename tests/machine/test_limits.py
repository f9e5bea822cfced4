"""Too little memory, input far past a limit, and damaged results each give one clear line."""

import json
import logging
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import fem
from fem.mechanics.meshing import MOST_UNKNOWNS, build_section
from fem.solver.linear import factor
from fem.waves import history


def test_check_estimates_memory_and_a_run_that_cannot_fit_is_refused(block, quayfem, monkeypatch):
    needed = json.loads(quayfem("check", block, "--json")[1])["memory_bytes"]
    assert 2e8 < needed < 1e9
    monkeypatch.setattr("fem.analysis.memory.memory_limit", lambda: needed // 2)
    status, _, messages = quayfem("run", block, "--out", "out")
    assert (status, Path("out").exists()) == (2, False)
    assert "GB of memory, and this machine gives" in messages


@pytest.mark.parametrize("error", [MemoryError(), RuntimeError("SUPERLU_MALLOC fails for buf")])
def test_running_out_of_memory_is_one_line_and_is_logged(block, quayfem, monkeypatch, error):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(factor, "splu", fail)
    status, _, messages = quayfem("run", block, "--out", "out", "--no-report")
    assert status == 3
    assert "stage gravity: the memory ran out" in messages
    assert "failed: stage gravity: the memory ran out" in Path("out/log.txt").read_text(encoding="utf-8")


def test_the_densest_matrix_at_the_limit_on_unknowns_is_within_superlus_count(block, monkeypatch):
    """Inside a mesh of nine-node cells with pore water, a cell brings 8 displacements and 365 entries."""
    assert MOST_UNKNOWNS * 365 / 8 < factor.MOST_ENTRIES
    with pytest.raises(fem.InputError, match=f"limit is {MOST_UNKNOWNS:,}"):
        build_section(fem.load_model(block, {"mesh.size": 0.001}))
    monkeypatch.setattr(factor, "MOST_ENTRIES", 100)
    with pytest.raises(fem.AnalysisError, match="entries, and the limit is 100"):
        fem.run(block, report=False)


@pytest.mark.parametrize("step", ["a.", '"a" . ', "'a.b'."])
@pytest.mark.parametrize("form", ["{}b = 1", "[{}b]", "x = {{ {}b = 1 }}"])
def test_a_key_of_endless_dots_is_refused_in_little_memory(tmp_path, step, form):
    (tmp_path / "model.toml").write_text(form.format(step * 20_000))
    load = fem.load_model
    tracemalloc.start()
    try:
        with pytest.raises(fem.InputError, match="over 50 dots"):
            load(tmp_path / "model.toml")
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(("waves", "words"), [(100_000, "waves: take at least"), (20_000, "in steps of")])
def test_an_endless_storm_is_refused_from_its_first_waves(block, monkeypatch, waves, words):
    """The larger is refused as the model is read; the smaller once the mesh has set the step."""
    made = []
    peaks = history._peaks
    monkeypatch.setattr(history, "_peaks", lambda *given: made.append(1) or peaks(*given))
    load = {
        "type": "goda",
        "height": 1.0,
        "period": 8,
        "depth": 1.5,
        "berm_depth": 1.2,
        "berm_width": 1.0,
        "shape": "storm",
        "waves": waves,
    }
    changes = {"water.level": 1.5, "stages.quake.motion": None, "stages.quake.duration": None}
    with pytest.raises(fem.InputError, match=f"{words}.*the limit is"):
        fem.check(fem.load_model(block, changes | {"stages.quake.loads": [load]}))
    assert 0 < len(made) < 1000


def test_verbose_prints_the_log_that_the_folder_keeps(block, quayfem, monkeypatch):
    logger = logging.getLogger("quayfem")
    monkeypatch.setattr(logger, "handlers", [])
    assert "solving" not in quayfem("run", block, "--out", "quiet", "--no-report")[2]
    messages = quayfem("run", block, "--out", "out", "--no-report", "--verbose")[2]
    logger.setLevel(logging.NOTSET)
    for text in (messages, Path("out/log.txt").read_text(encoding="utf-8")):
        assert text.index("numpy") < text.index("stage quake: solving") < text.index("finished")


def test_any_damaged_file_of_the_results_gives_an_export_or_one_line(block, quayfem):
    """The fixture lets any other exception through."""
    fem.run(block, "out", report=False)
    generator = np.random.default_rng(0)
    stage = Path("out/stages/quake")
    statuses = []
    for path in (Path("out/summary.json"), *stage.glob("*.vt*")):
        data = path.read_bytes()
        for at in generator.integers(min(len(data), 12_000), size=4):
            for damaged in (data[:at], data[:at] + bytes(512) + data[at + 512 :]):
                path.write_bytes(damaged)
                form = "vtk" if path.suffix == ".vtu" else "pvd"
                status, _, messages = quayfem("export", "out", "--stage", "quake", "--format", form)
                assert status == 0 or (status == 2 and messages.count("\n") == 1 and "damaged" in messages)
                statuses.append(status)
        path.write_bytes(data)
    assert statuses.count(2) > len(statuses) / 2
