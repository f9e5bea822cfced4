"""The models that the cases on joints share: a stiff block on stiff ground, and a quay wall."""

import math

import numpy as np

from fem.arrays import Floats
from fem.constants import GRAVITY
from fem.verification.cases._ground import box

DENSITY = 2100
WIDTH = 10
HEIGHT = 2
MASS = DENSITY * WIDTH * HEIGHT
WEIGHT = MASS * GRAVITY
STATIC = 0.5
RESIDUAL = 0.4

BLOCK = f"""
[materials]
stiff = {{ shear_modulus = 1e11, poisson = 0.2, density = {DENSITY} }}
[regions]
ground = {{ material = "stiff", polygon = {box(-1, -1, WIDTH + 1, 0)} }}
block = {{ material = "stiff", polygon = {box(0, 0, WIDTH, HEIGHT)} }}
[joints]
base = {{ between = ["block", "ground"], static_friction = {STATIC} }}
[structure]
region = "block"
[mesh]
size = 1
[supports]
bottom = "fixed"
[[stages]]
name = "gravity"
type = "static"
"""
SHAKEN_BLOCK = f"""{BLOCK}
[[stages]]
name = "shake"
type = "dynamic"
duration = 1
"""
QUAY_WALL = """
[materials]
gravel = { shear_modulus = 4e8, poisson = 0.3, density = 2000 }
concrete = { shear_modulus = 1e10, poisson = 0.2, density = 2100 }
sand = { shear_modulus = 8e7, poisson = 0.33, density = 1800 }
[regions]
ground = { material = "gravel", polygon = [[-10, -4], [58, -4], [58, 0], [-10, 0]] }
caisson = { material = "concrete", polygon = [[0, 0], [10, 0], [10, 12], [0, 12]] }
wedge = { material = "sand", polygon = [[10, 0], [22, 12], [10, 12]] }
backfill = { material = "sand", polygon = [[10, 0], [58, 0], [58, 12], [22, 12]] }
[joints]
base = { between = ["caisson", "ground"], static_friction = 0.5 }
back = { between = ["caisson", "wedge"], static_friction = 0.3 }
plane = { between = ["wedge", "backfill"], static_friction = 0.7 }
[mesh]
size = 2
[supports]
bottom = "fixed"
left = "roller"
right = "roller"
[[stages]]
name = "gravity"
type = "static"
[[stages]]
name = "shake"
type = "dynamic"
duration = 2
time_step = 0.0025
motion = { type = "sine", amplitude = "0.35 g", frequency = 2, cycles = 3 }
"""


def sine(peak: float, frequency: float = 1.0, cycles: float = 0.5) -> dict[str, object]:
    """A motion whose peak is in g."""
    return {"type": "sine", "amplitude": peak * GRAVITY, "frequency": frequency, "cycles": cycles}


def seismic(coefficient: float) -> list[dict[str, object]]:
    """The loads of a stage that pushes toward -x with this share of the weight."""
    return [{"type": "seismic", "coefficient": coefficient, "keep": False}]


def static(name: str, loads: list[dict[str, object]], increments: int = 4) -> dict[str, object]:
    """A static stage."""
    return {"name": name, "type": "static", "loads": loads, "increments": increments}


def springs(joint: str, normal: float, shear: float) -> dict[str, object]:
    """The settings that give a joint its stiffness."""
    return {f"joints.{joint}.normal_stiffness": normal, f"joints.{joint}.shear_stiffness": shear}


def past_threshold(
    times: Floats, peak: float, omega: float, *, start: float, resistance: float
) -> tuple[Floats, Floats]:
    """The movement and speed of a body that a half-sine drives against a steady resistance, all in g.

    It lets go when the sine reaches `start`. Nothing stops it: the caller does that.
    """
    first = math.asin(start / peak) / omega
    last = math.pi / omega
    now = np.maximum(times, first)
    driven = np.clip(times, first, last)
    gained = peak / omega * (math.cos(omega * first) - np.cos(omega * driven))
    moved = peak / omega * (driven - first) * math.cos(omega * first) + gained * (now - driven)
    moved -= (peak * np.sin(omega * driven) - start) / omega**2 + resistance * (now - first) ** 2 / 2
    return GRAVITY * moved, GRAVITY * (gained - resistance * (now - first))
