"""Water that seeps under a wall.

Under a flat base on deep, uniform ground, the head at x from the centre is arccos(-2 x / B) / pi of the
way from that in front to that behind (Weaver's solution). Its mean is half way.
"""

import numpy as np
import pytest
from scipy.optimize import brentq

from .drawing import GRAVITY, WATER, box

WIDTH = 8.0
HEIGHT = 9.0
SEA = 5.0
WEIGHT = 2300 * GRAVITY * WIDTH * HEIGHT
SAND = {"shear_modulus": 1e8, "poisson": 0.3, "density": 2000, "porosity": 0.4, "permeability": 1e-3}


def wall(**water):
    return {
        "materials": {"sand": SAND, "concrete": {"shear_modulus": 1e10, "poisson": 0.2, "density": 2300}},
        "regions": {
            "bed": box("sand", -24, WIDTH + 24, -24, 0),
            "wall": box("concrete", 0, WIDTH, 0, HEIGHT),
        },
        "edges": {"base": [(0, 0), (WIDTH, 0)]},
        "joints": {"base": {"between": ["wall", "bed"], "static_friction": 0.6}},
        "structure": {"region": "wall"},
        "supports": {"bottom": "fixed", "left": "roller", "right": "roller"},
        "water": {"level": SEA, **water},
        "probes": {"quarter": {"at": (WIDTH / 4, 0), "region": "bed"}},
        "mesh": {"size": 6, "refine": [{"on": "base", "size": 0.6}]},
        "stages": [{"name": "gravity", "type": "static"}],
    }


@pytest.mark.parametrize("head", [2.0, -2.0])
@pytest.mark.parametrize(("drained", "at_quarter"), [(False, np.arccos(0.5) / np.pi), (True, 0.25)])
def test_residual_head_lifts_and_pushes_the_wall(solve, head, drained, at_quarter):
    """A drained joint has the straight line from toe to heel instead."""
    tables = wall(residual_level=SEA + head)
    tables["joints"]["base"]["drained"] = drained
    summary = solve(tables)["gravity"].summary
    base = summary["joints"]["base"]
    extra_uplift = WEIGHT - WATER * SEA * WIDTH - base["normal_force"]
    assert extra_uplift == pytest.approx(WATER * head * WIDTH / 2, rel=0.02)
    assert base["shear_force"] == pytest.approx(-WATER * ((SEA + head) ** 2 - SEA**2) / 2, rel=0.002)
    share = (summary["probes"]["quarter"]["pore_pressure"] / WATER - SEA) / head
    assert share == pytest.approx(at_quarter, abs=0.02)


@pytest.mark.parametrize(("permeability", "share"), [(10.0, 0.5), (1e-8, 0.0)])
def test_uplift_depends_on_where_the_head_is_lost(solve, permeability, share):
    """Open fill passes the whole head to the bed. Tight fill loses it all, and leaves the base none."""
    head = 2.0
    tables = wall(residual_level=SEA + head)
    tables["materials"]["fill"] = {**SAND, "permeability": permeability}
    tables["regions"]["fill"] = box("fill", WIDTH, WIDTH + 24, 0, HEIGHT)
    tables["joints"]["back"] = {"between": ["wall", "fill"], "static_friction": 0.0}
    base = solve(tables)["gravity"].summary["joints"]["base"]
    extra_uplift = WEIGHT - WATER * SEA * WIDTH - base["normal_force"]
    assert extra_uplift / (WATER * head * WIDTH) == pytest.approx(share, abs=0.015)


# So long a wave presses almost evenly on all the bed in front, which is Weaver's case again.
PERIOD = 100.0
WAVE_HEIGHT = 2.0


def toe_pressure():
    """Goda's p_u = alpha_1 alpha_3 rho g H, for a base that lies on the bed."""
    frequency = 2 * np.pi / PERIOD
    depth_angle = brentq(lambda kh: kh * np.tanh(kh) - frequency**2 * SEA / GRAVITY, 1e-3, 10)
    alpha_1 = 0.6 + 0.5 * (2 * depth_angle / np.sinh(2 * depth_angle)) ** 2
    return alpha_1 / np.cosh(depth_angle) * WATER * WAVE_HEIGHT


@pytest.mark.parametrize("kind", ["static", "consolidation", "dynamic"])
@pytest.mark.parametrize(("uplift", "at_quarter"), [("seepage", 1 - np.arccos(0.5) / np.pi), ("goda", 0.75)])
def test_long_wave_lifts_the_wall_through_rubble(solve, kind, uplift, at_quarter):
    """Rubble is so open that the seepage is steady at every moment. The stage ends at the crest."""
    tables = wall()
    tables["materials"]["sand"] = {**SAND, "permeability": 0.1, "damping": 0.05}
    load = {"type": "goda", "height": WAVE_HEIGHT, "period": PERIOD, "uplift": uplift, "impulsive": False}
    load.update(depth=SEA, berm_depth=SEA, berm_width=0)
    timing = {} if kind == "static" else {"duration": PERIOD / 4, "time_step": PERIOD / 100}
    tables["stages"].append({"name": "crest", "type": kind, "loads": [load], **timing})
    summary = solve(tables)["crest"].summary
    lift = WEIGHT - WATER * SEA * WIDTH - summary["joints"]["base"]["normal_force"]
    assert lift == pytest.approx(toe_pressure() * WIDTH / 2, rel=0.03)
    excess = summary["probes"]["quarter"]["pore_pressure"] - WATER * SEA
    assert excess / toe_pressure() == pytest.approx(at_quarter, abs=0.025)
