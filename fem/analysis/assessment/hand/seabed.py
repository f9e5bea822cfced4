"""The exact solution beside a seabed's profile, where the model is the problem that it solves."""

import warnings

import numpy as np

from fem.analysis.assessment.assessment import Finding, FinishedStage
from fem.analysis.stages.seabed import amplitudes_and_phases
from fem.analytic.seabed import Seabed, seabed_response
from fem.arrays import Floats
from fem.errors import RangeWarning
from fem.mechanics.system import System
from fem.model import Stage, WaveLoad

_SUPPORTS = {"bottom": "fixed", "left": "periodic", "right": "periodic"}


class ExactSeabed:
    """Gives exact.csv, with the columns of profile.csv, for one wave over one level, elastic layer."""

    key = "exact"

    def assess(self, done: FinishedStage) -> Finding | None:
        system = done.before.system
        if "seabed" not in done.summary or len(done.stage.loads) != 1:
            return None
        wave = done.stage.loads[0]
        if not (isinstance(wave, WaveLoad) and _is_uniform_layer(done.stage, system)):
            return None
        return Finding(tables={"exact": _exact_profile(wave, system, done.summary["seabed"]["x"])})


def _exact_profile(wave: WaveLoad, system: System, x: float) -> dict[str, Floats]:
    section = system.section
    soil = section.materials[section.cell_material[0]]
    thickness = float(np.ptp(section.mesh.points[:, 1]))
    water = section.pore_water(soil)
    bed = Seabed(
        **wave.model_dump(include={"height", "period", "depth", "shear_ratio"}),
        porosity=water.porosity,
        permeability=water.permeability,
        fluid_bulk_modulus=soil.fluid_bulk_modulus,
        poisson=soil.poisson,
        shear_modulus=soil.rigidity,
        thickness=thickness,
        water_density=section.water_density,
    )
    depths = thickness * np.linspace(0, 1, 241) ** 2.5
    with warnings.catch_warnings(action="ignore", category=RangeWarning):  # the stage has warned already
        exact = seabed_response(bed, -depths, x=x, standing=wave.standing)
    fields = {"pore_pressure": exact.pore_pressure, "ux": exact.ux, "uy": exact.uz}
    fields |= {"stress_xx": exact.stress_xx, "stress_yy": exact.stress_zz, "stress_xy": exact.stress_zx}
    return {"depth": depths, **amplitudes_and_phases(fields)}


def _is_uniform_layer(stage: Stage, system: System) -> bool:
    section = system.section
    soil = section.materials[section.cell_material[0]]
    return bool(
        (section.cell_material == section.cell_material[0]).all()
        and system.water.saturated.all()
        and system.active.all()
        and not (soil.yields or soil.stiffness_exponent or soil.vertical_permeability or section.joint_names)
        and not any(getattr(stage, key, None) for key in ("motion", "vertical_motion"))
        and dict(section.supports) == _SUPPORTS
        and set(section.description.water.drained) <= {"top"}
        and np.isclose(section.areas.sum(), np.ptp(section.mesh.points, axis=0).prod())
    )
