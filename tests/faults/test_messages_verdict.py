"""The terminal, the report and its picture tell of the whole run, and say nothing that is untrue."""

import html
import json
import re
import shutil

import pytest

import fem

REST = {"name": "rest", "type": "dynamic", "duration": 0.05}
SAFETY = {"name": "safety", "type": "safety"}


def push(coefficient, name="push"):
    return {"name": name, "type": "static", "loads": [{"type": "seismic", "coefficient": coefficient}]}


def restage(block, *later, **limits):
    """Add stages and limits to the model file."""
    model = fem.load_model(block)
    changes = {"stages": [*model.stages, *later]} | ({"limits": limits} if limits else {})
    block.write_text(model.with_values(changes).to_toml())


def words_of(report):
    body = report.read_text(encoding="utf-8").partition("<body>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


@pytest.mark.parametrize("last", [REST, push(0.01)], ids=["dynamic", "static"])
def test_a_quiet_last_stage_hides_no_limit_that_an_earlier_one_failed(block, quayfem, last):
    restage(block, last, slide="1 mm")
    status, printed, _ = quayfem("run", block, "--no-report")
    lines = printed.splitlines()
    assert status == 0
    assert lines[0].startswith("Verdict: NOT MET")
    assert re.fullmatch(r"The crown has moved .* Verdict: NOT MET: slide is .*", lines[-1])
    assert printed.index("crown slide") < printed.index("base slide") < printed.index("limit on")


def test_every_stage_after_construction_is_shown(block, quayfem):
    restage(block, push(0.02, "first-push"), push(0.01, "second-push"))
    stages = quayfem("run", block, "--no-report")[1].partition("result of that stage alone")[2]
    assert re.findall(r"^ +(gravity|quake|first-push|second-push) ", stages, re.MULTILINE) == [
        "quake",
        "first-push",
        "second-push",
    ]


@pytest.mark.parametrize(
    ("limits", "words"), [({}, "no limits are set"), ({"slide": 1}, "all limits are met")]
)
def test_the_last_line_gives_the_crowns_movement_and_the_verdict(block, quayfem, limits, words):
    restage(block, REST, **limits)
    last = quayfem("run", block, "--no-report", "--set=probes.top.at=[0, 2]")[1].splitlines()[-1]
    results = fem.open_results("block-results")
    moved = sum(results[name].summary["probes"]["top"]["ux"] for name in ("quake", "rest"))
    assert float(re.search(r"moved ([\d.]+) mm seaward", last)[1]) == pytest.approx(-1e3 * moved, rel=0.01)
    assert last.endswith(f"Verdict: {words}.")


def test_a_failed_run_shows_what_it_has_and_is_never_met(block, quayfem):
    restage(block, push(0.5), SAFETY, slide=1)
    status, printed, messages = quayfem("run", block, "--no-report")
    assert status == 3
    assert "cannot stand" in messages
    assert float(re.search(r"safety factor +([\d.]+)", printed)[1]) == pytest.approx(0.3 / 0.5, abs=0.02)
    assert "Verdict: FAILED" in printed.splitlines()[-1]
    assert not re.search(r"\bmet\b", printed)


def test_the_report_leads_with_the_verdict_and_pictures_the_stage_that_moved_most(block):
    restage(block, REST, slide="1 mm")
    folder = fem.run(block, report=False).folder
    text = words_of(fem.write_report(folder, figures="png"))
    assert text.count("Verdict") == 1
    order = ["Verdict: NOT MET", "crown slide", "Limits", "Stage quake", "Stage rest"]
    assert sorted(order, key=text.index) == order
    assert (folder / "result.png").read_bytes() == (folder / "figures/quake/displacement.png").read_bytes()


def test_a_summary_with_limits_for_each_stage_alone_still_gives_a_verdict(block):
    restage(block, REST, slide="1 mm")
    results = fem.run(block, report=False)
    summary = results.summary
    for key in ("since", "movement", "limits", "verdict", "construction"):
        summary.pop(key, None)
    for stage in summary["stages"].values():
        stage["structure"] = {key: value for key, value in stage["structure"].items() if "crown" not in key}
        slide = stage["structure"]["slide"]
        stage["limits"] = {"slide": {"limit": 1e-3, "value": slide, "met": abs(slide) <= 1e-3}}
    (results.folder / "summary.json").write_text(json.dumps(summary))
    text = words_of(fem.write_report(results.folder))
    assert re.search(r"Verdict: NOT MET: slide is \S+ mm in stage quake", text)


def test_a_study_says_how_many_cases_meet_all_limits(block, quayfem):
    restage(block, slide="1 mm")
    block.with_name("study.toml").write_text('model = "block.toml"\npeaks = ["0.05 g", "0.1 g", "0.5 g"]\n')
    assert "2 of 3 cases meet all limits" in quayfem("sweep", "study.toml", "--workers", 1)[1]


def cut(share):
    def damage(path):
        path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])

    return damage


LOSSES = {
    "no stages": ("stages", shutil.rmtree, "stages/quake, is missing"),
    "no stage": ("stages/quake", shutil.rmtree, "stages/quake, is missing"),
    "no history": ("stages/quake/history.csv", lambda path: path.unlink(), "history.csv is missing"),
    "no frames": ("stages/quake/fields.vtkhdf", lambda path: path.unlink(), "fields.vtkhdf is missing"),
    "half a history": ("stages/quake/history.csv", cut(0.5), "cut short"),
    "all but a row": ("stages/quake/history.csv", cut(0.9999), "cut short"),
    "an empty history": ("stages/quake/history.csv", cut(0), "cut short"),
    "a static history": ("stages/gravity/history.csv", cut(0.7), "cut short"),
}


@pytest.mark.parametrize(("part", "damage", "words"), LOSSES.values(), ids=LOSSES)
def test_the_report_tells_what_its_folder_has_lost(block, quayfem, part, damage, words):
    folder = fem.run(block, report=False).folder
    damage(folder / part)
    status, _, messages = quayfem("report", folder)
    text = words_of(folder / "report.html")
    assert status == 0
    assert words in messages
    assert words in text
    assert "no warnings" not in text


def test_a_whole_folder_has_lost_nothing_whatever_its_stages(block, quayfem):
    sway = {"name": "sway", "type": "harmonic", "period": 0.3, "motion": {"type": "sine", "amplitude": 1}}
    wait = {"name": "wait", "type": "consolidation", "duration": 1e6 / 7}
    restage(block, wait, sway, {"name": "modes", "type": "modal", "modes": 2}, push(0.1), SAFETY)
    pores = {"materials.rock.porosity": 0.3, "materials.rock.permeability": 1e-3, "water.drained": ["left"]}
    folder = fem.run(fem.load_model(block, pores), report=False).folder
    status, _, messages = quayfem("report", folder)
    assert (status, messages) == (0, "")
