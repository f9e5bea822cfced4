"""The places where features join the core: layout, cache, carrying a state, and assessments."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import fem
from fem.analysis.assessment import every
from fem.analysis.assessment.assessment import Finding
from fem.cache import Cache
from fem.constants import GRAVITY
from fem.mechanics.carrying import carry, with_weight
from fem.mechanics.elements.layout import Layout
from fem.mechanics.loads.kept import KeptLoad
from fem.mechanics.meshing import build_section
from fem.mechanics.saving import restore, save
from fem.mechanics.state import State
from fem.mechanics.system import System
from fem.model import PressureLoad
from fem.model.plan import complete
from fem.results.headlines import Headline
from fem.solver.static import StaticStepper


def test_a_layout_keeps_its_three_blocks_apart(block):
    mesh = build_section(fem.load_model(block)).mesh
    nodes = np.unique(mesh.origin)
    layout = Layout(mesh, turning_nodes=np.array([7, 3]))
    vector = np.zeros(layout.size)
    vector[layout.displacement_slots(nodes)] = 1
    vector[layout.pressure_slots(nodes)] = 2
    vector[layout.rotation_slots(np.array([7, 3]))] = [4, 3]
    assert (layout.displacements(vector)[nodes] == 1).all()
    assert (layout.pressures(vector)[nodes] == 2).all()
    assert layout.rotations(vector).tolist() == [3, 4]
    with pytest.raises(ValueError, match="slots"):
        Layout(mesh).pressures(vector)
    with pytest.raises(ValueError, match="does not turn"):
        layout.rotation_slots(np.array([4]))


@pytest.mark.parametrize("bound", [{"most_results": 2}, {"most_bytes": 250}])
def test_a_cache_drops_what_was_used_longest_ago(bound):
    cache, made = Cache(**bound), []

    def make(name):
        made.append(name)
        return SimpleNamespace(nbytes=100)

    for name in "abacab":
        cache.call(make, name)
    assert made == list("abcb")


def settled(start):
    stepper = StaticStepper(replace(start, holding_force=0 * start.field), start.loads, 1e-6)
    stepper.step(1.0, stepper.factors_at(np.ones(1))[0])
    return stepper.response.state_at_rest()


def test_what_is_taken_away_stops_pushing_and_takes_its_load_with_it(block):
    model = fem.load_model(block, {"edges.deck": [[0, 2], [6, 2]], "joints.base.static_friction": 5})
    section = build_section(model)
    built = System(section, complete(model))
    bare = System(section, replace(built.configuration, regions=frozenset({"ground"})))
    crane = KeptLoad.on(built, PressureLoad(on="deck", value=50e3))
    loaded = settled(replace(with_weight(State.unloaded(built)), kept_loads=(crane,)))
    cleared = settled(restore(section, save(carry(loaded, bare))))
    never_built = settled(with_weight(State.unloaded(bare)))

    def reaction(state):
        return section.layout.displacements(state.holding_force)[:, 1].sum()

    assert reaction(loaded) == pytest.approx(GRAVITY * (2000 * 10 + 2300 * 12) + 6 * 50e3)
    assert reaction(cleared) == pytest.approx(GRAVITY * 2000 * 10)
    assert cleared.stress == pytest.approx(never_built.stress, abs=1e-3)
    assert cleared.field == pytest.approx(never_built.field, abs=1e-12)


class FreeboardCheck:
    key = "freeboard"

    def assess(self, done):
        if done.stage.name != "quake":
            return None
        left = 2 - done.summary["movement"]["crown_settlement"]
        lines = [Headline("freeboard <left>", f"{left:.2f}", "m")]
        return Finding({"left": left}, lines, tables={"tides": {"level": [0.0, 1.0]}}, warnings=["it is low"])


def test_a_new_check_reaches_the_summary_the_terminal_and_the_report(block, quayfem, monkeypatch):
    monkeypatch.setattr(every, "ASSESSMENTS", (*every.ASSESSMENTS, FreeboardCheck()))
    _, printed, warned = quayfem("run", block)
    results = fem.open_results("block-results")
    assert results["quake"].summary["freeboard"]["left"] == pytest.approx(2, abs=1e-3)
    assert list(results["quake"].table("tides")["level"]) == [0, 1]
    assert "freeboard <left>" in printed
    assert "stage quake: it is low" in warned
    assert "freeboard &lt;left&gt;" in (results.folder / "report.html").read_text(encoding="utf-8")
