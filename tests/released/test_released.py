"""The two promises, for each release that has a folder here.

A folder holds what that release's own code wrote: `public.json` from listing.py, `run` from wall.toml,
and `study` from study.toml.
"""

import json
import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest

import fem

HERE = Path(__file__).parent
LISTING = runpy.run_path(str(HERE / "listing.py"))


@pytest.fixture(params=sorted(path.parent.name for path in HERE.glob("*/public.json")))
def release(request, tmp_path):
    return shutil.copytree(HERE / request.param, tmp_path / request.param)


def public(release):
    return json.loads((release / "public.json").read_text())


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def still_takes(old, new):
    """Whether every call that fitted the old arguments fits the new."""
    names = [word.rstrip("=") for word in new]
    by_position = [word.rstrip("=") for word in old[: old.index("*")]] if old else []
    return (
        names[: len(by_position)] == by_position
        and all(word in new or f"{word}=" in new for word in old)
        and all(word.endswith("=") or word in old for word in new if old)
    )


def test_every_name_takes_the_arguments_that_it_did(release):
    now = LISTING["names"]()
    broken = [
        name
        for name, old in public(release)["names"].items()
        if name not in now or not still_takes(old, now[name])
    ]
    assert broken == []


@pytest.mark.parametrize("new", [["b", "a=", "*"], ["a", "b", "*"], ["a", "b=", "*", "c"], ["a", "*", "b="]])
def test_a_break_would_show(new):
    assert still_takes(["a", "b=", "*"], ["a=", "b=", "c=", "*", "d="])
    assert not still_takes(["a", "b=", "*"], new)


@pytest.mark.parametrize("kind", ["keys", "options"])
def test_every_key_and_option_is_still_there(release, kind):
    assert set(public(release)[kind]) - set(LISTING[kind]()) == set()


def result_keys(results):
    def nested(table, prefix):
        for key, value in table.items():
            yield f"{prefix}{key}"
            if isinstance(value, dict):
                yield from nested(value, f"{prefix}{key}.")

    yield from nested(results.summary, "")
    for name in results:
        stage, frame = results[name], results[name].frame()
        yield from (f"{name}/{table}: {column}" for table in stage.tables for column in stage.table(table))
        yield from (f"{name}: {key}" for key in (*frame.point_data, *frame.cell_data, *frame.joint_data))


def test_its_model_gives_every_result_key_that_it_did(release):
    stored = fem.open_results(release / "run")
    now = fem.run(release / "wall.toml", release / "again", report=False)
    assert set(result_keys(stored)) - set(result_keys(now)) == set()
    assert fem.load_model(release / "run/model.toml") == fem.load_model(release / "wall.toml")


def test_its_results_open_whole(release, quayfem):
    folder = release / "run"
    before = contents(folder)
    results = fem.open_results(folder)
    quake = results["quake"]
    assert results.complete
    assert quake.history["structure.slide"][-1] == pytest.approx(
        quake.summary["structure"]["slide"], rel=1e-6
    )
    assert np.isfinite(quake.mesh(0.5)["displacement"]).all()
    assert quayfem("report", folder)[0] == quayfem("export", folder)[0] == 0
    assert f"{1e3 * quake.summary['structure']['slide']:.1f}" in (folder / "report.html").read_text(
        encoding="utf-8"
    )
    after = contents(folder)
    assert [path.name for path in before if after[path] != before[path]] == ["quayfem-files.txt"]


def test_its_results_are_never_resumed_from_or_lost(release):
    before = contents(release / "run")
    with pytest.raises(fem.InputError, match="--overwrite"):
        fem.run(release / "wall.toml", release / "run", resume=True)
    assert contents(release / "run") == before


def test_its_study_is_kept_whole_beside_the_new_cases(release, quayfem):
    before = contents(release / "study")
    del before[Path("quayfem-files.txt")]
    status, printed, _ = quayfem("sweep", release / "study.toml", "--out", release / "study", "--workers", 1)
    done = []
    found = fem.sweep(
        release / "study.toml", release / "study", progress=lambda _, count, __: done.append(count)
    )
    (earlier,) = found.earlier
    assert status == 0 and str(earlier) in printed
    assert contents(earlier) == before
    assert done == [2] and len((release / "study/cases.jsonl").read_text().splitlines()) == 2
    assert set(before[Path("table.csv")].decode("utf-8-sig").splitlines()[0].split(",")) <= set(found.table)
