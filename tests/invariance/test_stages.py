"""How the same history is divided into stages changes nothing."""

import numpy as np
import pytest

from .agreement import assert_agree, assert_same_stages, closeness, end_state, history
from .sections import draw, pressure, stage

# For two runs that take different steps through the same history.
STEPPING = 0.01
AT_REST = {
    "static": {"increments": 2},
    "consolidation": {"duration": 1e4, "time_step": 2e3},
    "dynamic": {"duration": 0.1, "time_step": 0.005},
}


def gain(results, start, end):
    """The change of the fields from the end of one stage to the end of another."""
    before = end_state(results[start])
    return {name: values - before[name] for name, values in end_state(results[end]).items()}


def test_static_stage_in_two(solve, seed):
    # A joint heals between stages, which is a real difference, so its friction does not drop here.
    whole = draw(seed, residual_share=1.0)
    whole.end_with("load")
    halves = whole.copy()
    half = {"loads": [pressure(whole.traits.surcharge / 2)], "increments": 2}
    halves.stage("load").update(half, name="half")
    halves.stages.append(stage("load", "static", **half))
    built = whole.stages[-2]["name"]
    share = STEPPING if whole.traits.stiffness_exponent else closeness(whole)
    assert_agree(gain(solve(whole), built, "load"), gain(solve(halves), built, "load"), share)


def test_consolidation_stage_in_two(solve, seed):
    """The cut comes while the water still flows."""
    whole = draw(seed, water=True, permeability=1e-7, residual_share=1.0)
    whole.end_with("load")
    halves = whole.copy()
    load = pressure(2e4, keep=True, history=[(0.0, 0.0), (400.0, 1.0)])
    whole.stages.append(stage("end", "consolidation", duration=1000.0, time_step=20.0, loads=[load]))
    halves.stages.append(stage("half", "consolidation", duration=500.0, time_step=20.0, loads=[load]))
    halves.stages.append(stage("end", "consolidation", duration=500.0, time_step=20.0))
    found = solve(halves)
    late = np.abs(gain(found, "half", "end")["total_displacement"]).max()
    assert late > 3 * STEPPING * np.abs(gain(found, "load", "end")["total_displacement"]).max()
    assert_agree(gain(solve(whole), "load", "end"), gain(found, "load", "end"), STEPPING)


@pytest.mark.parametrize("alpha", [0.0, 0.1])
def test_dynamic_stage_in_two(solve, seed, alpha):
    """The cut comes after one whole cycle, with everything on the move."""
    whole = draw(seed, waves=False, damping=0.03)
    whole.stage("event")["alpha"] = alpha
    halves = whole.copy()
    halves.stage("event")["duration"] /= 2
    halves.insert_after("load", {**halves.stage("event"), "name": "half"})
    share = STEPPING if alpha else closeness(whole)
    assert_agree(gain(solve(whole), "load", "event"), gain(solve(halves), "load", "event"), share)


def test_stages_added_later(solve, seed):
    short = draw(seed)
    long = short.copy()
    top = short.traits.height + short.traits.cap
    long.ys = sorted({*long.ys, top + 1})
    long.boxes["kerb"] = (0.0, short.traits.width / 2, top, top + 1)
    long.tables["regions"]["kerb"] = {"material": "concrete"}
    long.stages.append(stage("kerb", "static", add=["kerb"]))
    long.stages.append({"name": "modes", "type": "modal", "modes": 1})
    expected = solve(short)
    found = solve(long)
    assert found["kerb"].summary["weight"] > found["load"].summary["weight"]
    for name in expected.stages[1:]:
        assert_agree(history(expected[name]), history(found[name]), closeness(short), name)


@pytest.mark.parametrize("kind", AT_REST)
def test_stage_at_rest(solve, seed, kind):
    """It moves nothing, and what follows it goes as before."""
    plain = draw(seed, water=True) if kind == "consolidation" else draw(seed)
    paused = plain.copy()
    paused.insert_after("load", stage("rest", kind, **AT_REST[kind]))
    found = solve(paused)
    assert_agree(end_state(found["load"]), end_state(found["rest"]), closeness(plain), "rest")
    assert_same_stages(solve(plain), found, closeness(plain))


def test_stages_that_only_look(solve, rare_seed):
    """Modal, harmonic and safety stages leave the state as they found it."""
    plain = draw(rare_seed)
    examined = plain.copy()
    examined.insert_after(
        "load",
        {"name": "modes", "type": "modal", "modes": 2},
        {
            "name": "steady",
            "type": "harmonic",
            "frequency": 3.0,
            "motion": {"type": "sine", "amplitude": 1.0},
        },
    )
    if plain.traits.fill:
        examined.insert_after("steady", {"name": "safety", "type": "safety", "tolerance": 0.01})
    assert_same_stages(solve(plain), solve(examined), closeness(plain))
