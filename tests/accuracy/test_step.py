"""The default step, against a far shorter one, where 5 ms is too long."""

import pytest

import fem
from fem.verification.running import solved
from tests.conftest import BLOCK

QUAKE = {"type": "synthetic", "duration": 2, "seed": 1}
RATTLED = {
    "joints.base.static_friction": 0.2,
    "mesh.size": 3,
    "stages.quake.motion": QUAKE | {"peak": "0.6 g", "predominant_frequency": 12},
}
ROCKED = {
    "joints.base.static_friction": 0.8,
    "mesh.size": 0.3,
    "probes": None,
    "regions.ground.polygon": [[-0.3, -0.3], [0.6, -0.3], [0.6, 0], [-0.3, 0]],
    "regions.block.polygon": [[0, 0], [0.3, 0], [0.3, 1.2], [0, 1.2]],
    "stages.quake.motion": {"type": "sine", "amplitude": "0.45 g", "frequency": 3, "cycles": 2},
}


def quake(values):
    with solved(BLOCK, {"stages.quake.duration": None} | values) as results:
        return results["quake"].summary


@pytest.mark.parametrize(("values", "key"), [(RATTLED, "peak_slide"), (ROCKED, "peak_tilt")])
def test_a_third_of_the_default_step_changes_little(values, key):
    default = quake(values)
    finer = quake(values | {"stages.quake.time_step": default["time_step"] / 3})
    assert default["time_step"] < 0.005
    assert default["structure"][key] == pytest.approx(finer["structure"][key], rel=0.03)


def test_a_block_that_an_ordinary_earthquake_only_slides_keeps_the_usual_step(block):
    values = {"stages.quake.duration": None, "stages.quake.motion": QUAKE | {"peak": "0.6 g"}}
    assert fem.check(fem.load_model(block, values)).steps == {"quake": 400}
