"""The figures that a design is signed on do not depend on how the section is written down."""

import pytest

from .agreement import closeness
from .sections import draw, pressure, stage

LIMITS = {"crown_slide": 0.002, "settlement": 0.1}


def redrawn(section):
    """The same section in more regions, at another place, and with its surcharge in two stages."""
    other = section.copy()
    other.split("wall", "wall-above", y=1.5)
    other.split("bed", "bed-behind", x=section.traits.width / 2)
    if section.traits.fill:
        other.split("fill", "fill-above", y=1.5)
    other.place = lambda x, y: (x - 256.0, y + 32.0)
    for key in other.tables.get("water", {}):
        other.tables["water"][key] += 32.0
    half = {"loads": [pressure(section.traits.surcharge / 2)], "increments": 2}
    other.stage("load").update(half)
    other.insert_after("load", stage("more-load", "static", **half))
    return other


def numbers(table):
    return {key: value for key, value in table.items() if isinstance(value, float)}


def test_movement_verdict_and_hand_method(solve, seed):
    # These would make the two stages of surcharge differ from one by the steps that they take.
    section = draw(seed, stiffness_exponent=0.0, residual_share=1.0)
    section.tables["materials"]["sand"].setdefault("friction_angle", section.traits.friction_angle)
    section.tables["limits"] = LIMITS
    expected = solve(section)
    found = solve(redrawn(section))
    assert found.summary["verdict"] == expected.summary["verdict"]

    movement = expected["event"].summary["movement"]
    lengths = {key: value for key, value in numbers(movement).items() if key != "tilt"}
    largest = max(map(abs, lengths.values()))
    assert largest > 2e-5
    moved = found["event"].summary["movement"]
    assert {key: moved[key] for key in lengths} == pytest.approx(lengths, abs=closeness(section) * largest)
    for name in LIMITS:
        value = expected.summary["limits"][name]["value"]
        assert found.summary["limits"][name]["value"] == pytest.approx(
            value, abs=closeness(section) * largest
        )

    by_hand = expected["event"].summary["rigid"]
    again = found["event"].summary["rigid"]
    assert by_hand["inputs"]["weight"] > 1e5
    assert numbers(again) == pytest.approx(numbers(by_hand), rel=1e-6)
    assert numbers(again["inputs"]) == pytest.approx(numbers(by_hand["inputs"]), rel=1e-6)


def test_safety_factors(solve, rare_seed):
    section = draw(rare_seed, yields=True, fill=True)
    section.end_with("load")
    section.stages.append({"name": "safety", "type": "safety"})
    expected = solve(section)["safety"].summary
    found = solve(redrawn(section))["safety"].summary
    assert 1 < expected["safety_factor"] < 5
    # The search's last trials are so near collapse that rounding decides them.
    assert found["safety_factor"] == pytest.approx(expected["safety_factor"], rel=0.02)
    assert found["bishop_factor"] == pytest.approx(expected["bishop_factor"], rel=1e-3)
