"""The keys of `[limits]`: each judges its own movement, whose size is known."""

import math

import pytest
from pytest import approx

import fem
from fem.constants import GRAVITY

SELF_WEIGHT = {"name": "gravity", "type": "static"}
WEIGHT = 24e3 * GRAVITY

# The block, 6 m wide and 2 m high, stands on springs, and is pushed seaward and down at its centre.
SPRINGS = {"joints.base.shear_stiffness": 2e6, "joints.base.normal_stiffness": 1e6}
PUSH = {"type": "seismic", "coefficient": 0.2, "vertical_coefficient": 0.1}
SLIDE = -0.2 * WEIGHT / (2e6 * 6)
SETTLEMENT = 0.1 * WEIGHT / (1e6 * 6)
ROTATION = 0.2 * WEIGHT * 1 / (1e6 * 6**3 / 12)
CROWN_SLIDE = SLIDE - 2 * ROTATION


def static(name, *loads):
    return {"name": name, "type": "static", "loads": list(loads)}


def check_limit(variants, changes, key, size):
    """A limit a little over the size of the movement is met, and one a little under it is not."""
    for share, is_met in ((1.05, True), (0.95, False)):
        results = variants.run(changes | {f"limits.{key}": share * size})
        verdict = results[results.stages[-1]].summary["limits"][key]
        assert abs(verdict["value"]) == approx(size, rel=0.02)
        assert verdict["met"] is is_met


@pytest.mark.keys("Model", "limits")
@pytest.mark.keys(
    "Limits", "slide", "settlement", "tilt", "crown_slide", "crown_settlement", "crown_over_height"
)
@pytest.mark.parametrize(
    ("key", "movement"),
    [
        ("slide", SLIDE),
        ("settlement", SETTLEMENT),
        ("tilt", math.degrees(ROTATION)),
        ("crown_slide", CROWN_SLIDE),
        ("crown_settlement", SETTLEMENT + 3 * ROTATION),
        ("crown_over_height", CROWN_SLIDE / 2),
    ],
)
def test_a_limit_judges_its_movement_of_the_structure(slider, key, movement):
    check_limit(slider, SPRINGS | {"stages": [SELF_WEIGHT, static("push", PUSH)]}, key, abs(movement))


@pytest.mark.keys("Limits", "apron_step", "apron_settlement")
@pytest.mark.parametrize(("key", "movement"), [("apron_settlement", 0.010), ("apron_step", 0.010 - 0.004)])
def test_a_limit_judges_its_movement_of_the_apron(slider, key, movement):
    # The fill hangs on nothing, so 10 kPa shortens it by 10 mm, and presses the block 4 mm into its springs.
    changes = {
        "materials.fill": {"shear_modulus": 1e6, "poisson": 0, "density": 1800},
        "regions.fill": {"material": "fill", "polygon": [[6, 0], [8, 0], [8, 2], [6, 2]]},
        "joints.back": {"between": ["block", "fill"], "static_friction": 0},
        "joints.base.normal_stiffness": 2.5e6,
        "supports.right": "roller",
        "stages": [SELF_WEIGHT, static("cargo", {"type": "pressure", "on": "top", "value": 10e3})],
    }
    check_limit(slider, changes, key, movement)


@pytest.mark.keys("Limits", "since")
@pytest.mark.parametrize(("since", "pushes"), [("gravity", 2), ("first", 1)])
def test_limits_count_from_the_end_of_the_stage_since(slider, since, pushes):
    stages = [SELF_WEIGHT, static("first", PUSH), static("second", PUSH)]
    check_limit(slider, SPRINGS | {"stages": stages, "limits.since": since}, "slide", pushes * abs(SLIDE))


@pytest.mark.keys("StaticStage", "construction")
@pytest.mark.parametrize(("construction", "pushes"), [(False, 2), (True, 1)])
def test_limits_leave_out_a_stage_of_construction(slider, construction, pushes):
    stages = [SELF_WEIGHT, static("first", PUSH) | {"construction": construction}, static("second", PUSH)]
    check_limit(slider, SPRINGS | {"stages": stages}, "slide", pushes * abs(SLIDE))


@pytest.mark.parametrize("key", ["apron_step", "apron_settlement"])
def test_a_limit_on_the_apron_is_refused_where_there_is_none(slider, key):
    with pytest.raises(fem.InputError, match=rf"limits\.{key}: "):
        slider.run({f"limits.{key}": 0.1})
