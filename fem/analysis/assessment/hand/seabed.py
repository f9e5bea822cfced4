"""The exact solution beside a seabed's profile, where the model is the problem that it solves."""

import warnings

import numpy as np

from fem.analysis.stages.seabed import amplitudes_and_phases
from fem.analysis.stages.stage_run import StageRun
from fem.analytic.seabed import Seabed, seabed_response
from fem.errors import RangeWarning
from fem.mechanics.system import System
from fem.model import Stage, WaveLoad

_SUPPORTS = {"bottom": "fixed", "left": "periodic", "right": "periodic"}


def compare_seabed(run: StageRun, stage: Stage, system: System) -> None:
    """Write exact.csv, with the columns of profile.csv, for one wave over one level, elastic layer."""
    wave = stage.loads[0]
    if not (isinstance(wave, WaveLoad) and len(stage.loads) == 1 and _is_uniform_layer(stage, system)):
        return
    section = system.section
    soil, thickness = section.materials[section.cell_material[0]], float(np.ptp(section.mesh.points[:, 1]))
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
        exact = seabed_response(bed, -depths, x=run.summary["seabed"]["x"], standing=wave.standing)
    fields = {"pore_pressure": exact.pore_pressure, "ux": exact.ux, "uy": exact.uz}
    fields |= {"stress_xx": exact.stress_xx, "stress_yy": exact.stress_zz, "stress_xy": exact.stress_zx}
    run.writer.write_table(f"stages/{run.name}/exact.csv", {"depth": depths, **amplitudes_and_phases(fields)})


def _is_uniform_layer(stage: Stage, system: System) -> bool:
    section, model = system.section, system.section.model
    soil = section.materials[section.cell_material[0]]
    return bool(
        (section.cell_material == section.cell_material[0]).all()
        and system.water.saturated.all()
        and system.active.all()
        and not (soil.yields or soil.stiffness_exponent or model.joints)
        and not any(getattr(stage, key, None) for key in ("motion", "vertical_motion"))
        and dict(model.supports) == _SUPPORTS
        and set(model.water.drained if model.water else ()) <= {"top"}
        and np.isclose(section.areas.sum(), np.ptp(section.mesh.points, axis=0).prod())
    )
