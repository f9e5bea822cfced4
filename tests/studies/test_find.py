"""`[find]` against the rigid block, and its bracketing against responses whose answer is known."""

import json
import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import fem
from fem.constants import GRAVITY
from fem.studies.bracketing import Bracketing, Stopped
from fem.studies.cases import Case
from fem.studies.rows import Row
from fem.studies.searching import Searcher

FRICTION = "joints.base.static_friction"


def rigid_slip(friction, peak):
    """Newmark's block under half a sine of 2 Hz, with `peak` in g. It still slides when the pulse ends."""
    omega = 4 * math.pi
    start = math.asin(friction / peak)
    angle = math.pi - start
    velocity = (peak * (1 + math.cos(start)) - friction * angle) / omega
    slip = (peak * (angle * math.cos(start) + math.sin(start)) - friction * angle**2 / 2) / omega**2
    assert velocity > 0
    return GRAVITY * (slip + velocity**2 / (2 * friction))


def write_study(block, find, rest=""):
    path = block.with_name("study.toml")
    path.write_text(f'model = "block.toml"\nfind = {{ {find} }}\n{rest}')
    return path


def test_the_least_friction_is_that_of_the_rigid_block(block, quayfem):
    # The stronger pulse governs. It slides the block by the limit at a friction between two steps.
    exact = brentq(lambda friction: rigid_slip(friction, 0.5) - 0.04, 0.1, 0.35)
    rest = 'title = "<b>=1+1"\npeaks = ["0.4 g", "0.5 g"]\nset.limits.slide = "40 mm"'
    study = write_study(block, f'least = "{FRICTION}", between = [0.12, 0.36], step = 0.02', rest)
    calls = []

    def interrupt(label, done, total):
        calls.append(label)
        if len(calls) == 8:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fem.sweep(study, workers=1, progress=interrupt)
    journal = block.with_name("study-results") / "cases.jsonl"
    before = journal.read_text()
    results = fem.sweep(study, workers=1)
    assert results.found == approx(0.02 * math.ceil(exact / 0.02))
    assert len(before.splitlines()) == 5
    assert journal.read_text().startswith(before)
    table = results.table
    assert len(journal.read_text().splitlines()) == len(table["case"])
    assert len(set(table[FRICTION])) <= 6
    confirmed = (table["accuracy"] == "design") & (table[FRICTION] == results.found)
    assert list(table["verdict"][confirmed]) == ["met", "met"]
    overview = json.loads((results.folder / "study.json").read_text())
    assert overview["found"] == results.found
    assert overview["search"]["next_failing"] == approx(results.found - 0.02)
    assert overview["search"]["monotonic"]
    assert overview["governing"] == {"base slide": 2}
    page = (results.folder / "report.html").read_text()
    assert "&lt;b&gt;=1+1" in page
    assert (
        f"The next smaller value does not pass: at {results.found - 0.02:.6g}, in case 2 (peak 0.5 g)" in page
    )

    # Another range finds its runs in the same journal.
    write_study(
        block, f'least = "{FRICTION}", between = [{results.found}, 0.36], step = {0.36 - results.found}', rest
    )
    status, printed, _ = quayfem("sweep", study)
    assert status == 0
    assert "end of the range" in printed
    assert len(journal.read_text().splitlines()) == len(table["case"])


def test_the_greatest_peak_is_that_of_the_rigid_block_and_a_search_says_if_nothing_passes(block):
    exact = brentq(lambda peak: rigid_slip(0.3, peak) - 0.05, 0.45, 0.9)
    rest = 'refined = "none"\nset.limits.slide = "50 mm"'
    results = fem.sweep(
        write_study(block, 'greatest = "peak", between = ["0.4 g", "0.8 g"], step = "0.05 g"', rest),
        workers=1,
    )
    assert results.found / GRAVITY == approx(0.05 * math.floor(exact / 0.05))
    assert "No finer mesh has confirmed this answer." in results.findings.sentences
    results = fem.sweep(
        write_study(block, 'greatest = "peak", between = ["0.7 g", "0.8 g"], step = "0.1 g"', rest), workers=1
    )
    assert results.found is None
    assert results.findings.sentences[0].startswith("NOTHING PASSES")
    assert json.loads((results.folder / "study.json").read_text())["found"] is None


LIMIT = "set.limits.slide = 0.01\n"
RANGE = "between = [0.1, 0.4], step = 0.1"
SINE = 'motions = [{ type = "sine", amplitude = 1, frequency = 2 }]'


@pytest.mark.parametrize(
    ("find", "rest", "message"),
    [
        (
            f'least = "regions.block.material", {RANGE}',
            LIMIT,
            r"find\.least: regions\.block\.material is not a number",
        ),
        (
            f'greatest = "joints.base.heals", {RANGE}',
            LIMIT,
            r"find\.greatest: joints\.base\.heals is not a number",
        ),
        (f'least = "regions.block.polygon", {RANGE}', LIMIT, "polygon is not a number"),
        (f'least = "joints.base", {RANGE}', LIMIT, r"find\.least: cannot set joints\.base to the number"),
        (f'least = "joints.base.static_fiction", {RANGE}', LIMIT, "did you mean 'static_friction'"),
        (f'least = "{FRICTION}", {RANGE}', "", "nothing to meet"),
        (f'least = "{FRICTION}", {RANGE}', f"{LIMIT}vary.{FRICTION} = [0.1]", "also given elsewhere"),
        (f'greatest = "stages.quake.motion.amplitude", {RANGE}', LIMIT + SINE, "would have no effect"),
        (f'least = "{FRICTION}", between = [0.4, 0.1], step = 0.1', LIMIT, r"find\.between: should rise"),
        (f'least = "{FRICTION}", between = [-1, 0.1], step = 0.1', LIMIT, r"find\.between: at joints"),
        (f'least = "{FRICTION}", between = [0.1, 0.4], step = 0', LIMIT, r"find\.step: "),
        (
            'least = "mesh.size", between = [1, "2 kPa"], step = 1',
            LIMIT,
            r"find\.between: 'kPa' does not convert",
        ),
        (
            'least = "stages.gravity.increments", between = [1, 3], step = 0.5',
            LIMIT,
            "should be a whole number",
        ),
        (RANGE, LIMIT, r"find\.least: is missing"),
    ],
)
def test_a_search_that_could_not_work_is_refused_before_any_solving(block, find, rest, message):
    with pytest.raises(fem.InputError, match=message):
        fem.sweep(write_study(block, find, rest), "out")
    assert not block.with_name("out").exists()


def row(number, accuracy, usage, value=None):
    """A case that uses this share of its limit; its analysis fails if that is infinite."""
    if usage == math.inf:
        return Row(
            number, Case({}), accuracy, {"status": "failed", "verdict": "failed", "error": "collapse"}, value
        )
    verdict = "met" if usage <= 1 else "not met"
    limits = {"slide": {"value": -usage, "limit": 1.0, "verdict": verdict}}
    return Row(
        number, Case({}), accuracy, {"verdict": verdict, "stages": {"quake": {"limits": limits}}}, value
    )


def bracketing(usages):
    """`usages` has an array (cases, places) for each accuracy."""
    cases, places = usages["draft"].shape
    return Bracketing(
        lambda place, accuracy, numbers: [row(n, accuracy, usages[accuracy][n - 1, place]) for n in numbers],
        places,
        cases,
    )


def first_passing(usages):
    return next(iter(np.flatnonzero((usages <= 1).all(axis=0))), None)


def test_the_bracket_ends_where_a_full_sweep_would_for_any_falling_response():
    random = np.random.default_rng(1)
    moved = 0
    for _ in range(300):
        places = int(random.integers(2, 40))
        draft = random.uniform(0.8, 4, (4, 1)) * np.exp(
            -random.uniform(0.5, 3, (4, 1)) * np.linspace(0, 1, places)
        )
        draft[draft > 3] = math.inf
        design = draft * random.uniform(0.8, 1.8, (4, 1))
        search = bracketing({"draft": draft, "design": design})
        rough = search.search("draft")
        assert rough == first_passing(draft)
        assert len(search.trials) <= 2 + math.ceil(math.log2(places))
        if rough is not None:
            found = search.confirm(rough, "draft", "design")
            assert found == first_passing(design)
            assert found is None or len(search.trials["design", found]) == 4
            assert not found or search.worst("design", found - 1).verdict != "met"
            moved += found != rough
        assert search.reversal() is None
    assert moved > 50


@pytest.mark.parametrize(
    ("usages", "found"),
    [
        ([2, 1.5, 0.9, 1.2, 1.4], 2),
        ([0.5, 2, 2, 2, 3], 0),
        ([2, 1.2, 0.5, 0.6, 0.9], 2),
        ([1.2, 2, 2, 2, 3], None),
    ],
)
def test_a_response_that_turns_is_reported(usages, found):
    search = bracketing({"draft": np.array([usages], dtype=float)})
    assert search.search("draft") == found
    leaner, safer = search.reversal()
    assert safer.usage > leaner.usage


def test_a_lost_case_neither_passes_nor_fails(block):
    lost = Bracketing(lambda *_: [Row(1, Case({}), "draft", {"status": "lost"})], 5, 1)
    with pytest.raises(Stopped):
        lost.search("draft")

    class DyingWorkers:
        def run(self, label, jobs):
            return [{"status": "lost", "error": "killed"} for _ in jobs]

    study = fem.load_study(write_study(block, f'least = "{FRICTION}", {RANGE}', LIMIT))
    search = Searcher(study, study.find).run(DyingWorkers())
    assert search.found is None
    assert search.stopped.status == "lost"
