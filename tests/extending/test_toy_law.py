"""A soil law added from this one file, by the steps of the guide to extending."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

import fem
from fem.model import Material
from materials.elastic import elastic_stress
from materials.law import Points


@dataclass(frozen=True)
class HardeningShear:
    """Elastic, but for its shear stress, which yields at |stress - centre| = limit and drags the centre."""

    shear_modulus: np.ndarray
    lame: np.ndarray
    limit: np.ndarray
    hardening: float
    memory_names = ("centre",)

    def start(self, stress):
        return Points.at_rest(stress, stress[:, 3:])

    def moduli(self, now):
        return self.shear_modulus, self.lame

    def strength(self, stress):
        return self.limit

    def update(self, old, strain, viscosity, new):
        increment = elastic_stress(strain, self.shear_modulus, self.lame)
        offset = old.stress[:, 3] + increment[:, 3] - old.memory[:, 0]
        flow = (
            np.sign(offset) * np.maximum(abs(offset) - self.limit, 0) / (self.shear_modulus + self.hardening)
        )
        new.plastic_flow[:] = np.outer(flow, [0, 0, 0, 1])
        new.stress[:] = old.stress + increment - self.shear_modulus[:, None] * new.plastic_flow
        new.viscous_stress[:] = viscosity[:, None] * increment
        new.memory[:, 0] = old.memory[:, 0] + self.hardening * flow

    def reduced(self, factor):
        return replace(self, limit=self.limit / factor)


class HardeningClay(Material):
    hardening: float

    def law_in_time(self, static_law):
        return HardeningShear(static_law.shear_modulus, static_law.lame, static_law.cohesion, self.hardening)


HEIGHT, DENSITY, LIMIT, HARDENING, PEAK = 4.0, 2000.0, 15e3, 20e6, 3.0
CLAY = HardeningClay(
    model="mohr-coulomb",
    shear_modulus=80e6,
    poisson=0.45,
    density=DENSITY,
    undrained_strength=LIMIT,
    hardening=HARDENING,
    damping=0.1,
)
PUSH = {"type": "dynamic", "duration": 2.5, "time_step": 0.02}
PUSH["motion"] = {"type": "sine", "amplitude": PEAK, "frequency": 0.25, "cycles": 0.5}


def column(*names, sides="periodic"):
    return fem.Model(
        materials={"clay": CLAY},
        regions={"layer": {"material": "clay", "polygon": [(0, 0), (1, 0), (1, HEIGHT), (0, HEIGHT)]}},
        mesh={"size": 0.25 if sides == "periodic" else 0.5},
        supports={"bottom": "fixed", "left": sides, "right": sides},
        probes={"top": {"at": (0.5, HEIGHT)}},
        stages=[{"name": "gravity", "type": "static"}, *({"name": name, **PUSH} for name in names)],
    )


@pytest.mark.parametrize("sides", ["periodic", "free-field"])
def test_a_slow_push_leaves_the_plastic_strain_of_the_law(tmp_path, sides):
    push = fem.run(column("push", sides=sides), tmp_path, report=False)["push"].summary
    yielded_depth = HEIGHT - LIMIT / (DENSITY * PEAK)
    lasting = DENSITY * PEAK * yielded_depth**2 / (2 * HARDENING)
    assert push["probes"]["top"]["ux"] == pytest.approx(-lasting, rel=0.03)
    assert push["energy_error"] < 0.02


def test_its_memory_outlasts_the_stage_and_the_run(tmp_path):
    first = fem.run(column("push"), tmp_path, report=False)["push"].summary
    again = fem.run(column("push", "again"), tmp_path, resume=True, report=False)["again"].summary
    assert abs(again["probes"]["top"]["ux"]) < 0.02 * abs(first["probes"]["top"]["ux"])
