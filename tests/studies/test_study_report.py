"""What a study says of its cases: which govern, at what accuracy, and the worst and mean of each set."""

import csv

import numpy as np
from pytest import approx

import fem
from fem.constants import GRAVITY
from fem.model import SyntheticMotion
from fem.motions import ground_motion
from fem.studies.cases import Case, study_cases
from fem.studies.governing import doubtful_drafts
from fem.studies.limit_figures import limit_figures
from fem.studies.rows import Row

SETS = """
model = "block.toml"
motions = [
    { type = "sine", amplitude = "0.4 g", frequency = 2, cycles = 0.5 },
    { type = "sine", amplitude = "0.5 g", frequency = 2, cycles = 0.5 },
]
set.limits.crown_slide = "30 mm"
set.criteria = [{ name = "=<i>I", slide = "10 mm", source = "<script>" }]
vary.joints.base.static_friction = [0.2, 0.3]
"""


def test_the_governing_cases_are_repeated_and_named_and_each_set_has_its_worst_and_mean(block, quayfem):
    block.write_text('accuracy = "design"\n' + block.read_text())
    study = block.with_name("study.toml")
    study.write_text(SETS)
    status, printed, _ = quayfem("sweep", study, "--workers", 1)
    results = fem.sweep(study)
    table = results.table
    slides = np.abs(table["crown_slide"])
    narrowest = np.where(slides < 0.03, slides, 0).argmax()
    assert status == 0
    assert set(np.flatnonzero(table["accuracy"] == "design")) == {slides.argmax(), narrowest}
    assert "The worst of those is case 2 (base static friction 0.2, sine 2)" in printed
    assert table["usage"] == approx(np.fmax(slides, np.abs(table["estimate.crown_slide"])) / 0.03)

    findings = results.findings
    assert [each.mean("crown slide") for each in findings.sets] == approx(slides.reshape(2, 2).mean(axis=1))
    assert [each.worst("crown slide").size for each in findings.sets] == approx(
        slides.reshape(2, 2).max(axis=1)
    )
    panel = next(limit_figures(findings)).axes[0]
    assert panel.get_xlabel() == "Base static friction"
    assert [line.get_ydata()[0] for line in panel.lines if line.get_label() == "limit"] == approx([30])

    page = (results.folder / "report.html").read_text()
    assert "&lt;script&gt;" in page
    assert "<script>" not in page
    assert "<i>" not in page
    with (results.folder / "table.csv").open() as file:
        assert {row["damage"] for row in csv.DictReader(file)} == {"'=<i>I", "beyond =<i>I"}


def test_a_set_with_a_failed_case_has_no_mean_and_the_study_is_not_met(block):
    study = block.with_name("study.toml")
    study.write_text(
        'model = "block.toml"\nsamples = 4\nseed = 1\nvary.joints.base.static_friction = [0.1, 0.6]\n'
        'set = { limits.slide = 1, stages.gravity.loads = [{ type = "seismic", coefficient = 0.2 }] }'
    )
    results = fem.sweep(study, workers=1)
    assert set(results.table["status"]) == {"ok", "failed"}
    assert results.findings.sets[0].mean("base slide") is None
    assert results.findings.verdict == "failed"
    assert next(results.findings.set_tables()).rows[0][-1] == "FAILED"


def test_a_draft_that_the_same_growth_would_fail_is_named():
    def row(number, accuracy, slide, draft=None):
        verdict = "met" if slide <= 1 else "not met"
        limits = {"slide": {"value": slide, "limit": 1.0, "verdict": verdict}}
        return Row(
            number, Case({}), accuracy, {"verdict": verdict, "stages": {"a": {"limits": limits}}}, draft=draft
        )

    rows = [row(1, "draft", 0.7), row(2, "draft", 0.8), row(3, "design", 1.2, row(3, "draft", 0.9))]
    assert [each.number for each in doubtful_drafts(rows)] == [2]


def test_peaks_scale_a_matched_motion_and_its_pair_in_the_named_stage(block):
    spectrum = {"code": "asce-7", "short": 9, "one_second": 4}
    second = '[[stages]]\nname = "level-2"\ntype = "dynamic"\nmotion = { type = "synthetic", peak = 1 }'
    block.write_text(block.read_text() + second)
    motion = SyntheticMotion(spectrum=spectrum, duration=8, vertical={"ratio": 0.5})
    study = fem.Study(model=block, motions=[motion], peaks=[1.0, 2.0], shaken="level-2")
    weak, strong = (case.stated.stages for case in study_cases(study))
    assert weak[1].motion.amplitude == strong[1].motion.amplitude == 0.5 * GRAVITY
    assert ground_motion(strong[2].motion).peak == approx(2.0)
    upright = [ground_motion(stages[2].motion, vertical=True).samples for stages in (weak, strong)]
    assert upright[1] == approx(2 * upright[0])
