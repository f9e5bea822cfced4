"""The tables that a `[seabed]` stands for."""

import math

from fem.constants import GRAVITY, WATER_DENSITY
from fem.model.base import plain
from fem.model.expanding.shared import Data, named_material
from fem.model.materials import Material
from fem.model.sections import Seabed
from fem.model.tables import ModelTables
from fem.waves.linear import wave_number
from meshes import sections


def expand_seabed(model: ModelTables, seabed: Seabed) -> Data:
    """One wavelength of bed, with its wave."""
    wave = seabed.wave
    soils = [
        named_material(model, f"layers.{number}", layer.material)
        for number, layer in enumerate(seabed.layers)
    ]
    density = model.water.density if model.water else WATER_DENSITY
    skins = [_boundary_layer(soil, wave.period, density) for soil in soils]
    thicknesses = [layer.thickness for layer in seabed.layers]
    wavelength = 2 * math.pi / wave_number(wave.period, wave.depth)
    bed = sections.draw_seabed(wavelength, thicknesses, skins, model.mesh.size)
    in_time = {"duration": seabed.periods * wave.period, "time_step": seabed.time_step}
    timing = {"period": wave.period} if seabed.analysis == "harmonic" else in_time
    load = {"type": "wave", "on": "top", **plain(wave)}
    stages = [{"name": "wave", "type": seabed.analysis, **timing, "loads": [load]}]
    bottom = sum(thicknesses)
    depths = {"surface": 0.0, "boundary-layer": skins[0], "middle": bottom / 2, "base": bottom}
    return {
        "regions": {
            name: {"material": layer.material, "polygon": polygon}
            for (name, polygon), layer in zip(bed.regions.items(), seabed.layers, strict=True)
        },
        "edges": bed.edges,
        "mesh": {"size": bed.size, "refine": [{"on": on, "size": size} for on, size in bed.refine.items()]},
        "supports": {"bottom": "fixed", "left": "periodic", "right": "periodic"},
        "water": {
            "level": wave.depth if model.self_weight else None,
            "drained": ["top"] if soils[0].is_porous else [],
        },
        "probes": {name: {"at": [0.0, 0.0 - depth]} for name, depth in depths.items() if depth <= bottom},
        "stages": [{"name": "gravity", "type": "static"}, *stages] if model.self_weight else stages,
    }


def _boundary_layer(soil: Material, period: float, water_density: float) -> float:
    """sqrt(c_v / omega), with c_v = k / (rho_w g (n/K_f + 1/M)) and M the constrained modulus."""
    if soil.porosity is None or soil.permeability is None:
        return math.inf
    constrained = 2 * soil.rigidity * (1 - soil.poisson) / (1 - 2 * soil.poisson)
    storage = soil.porosity / soil.fluid_bulk_modulus + 1 / constrained
    return math.sqrt(soil.permeability / (water_density * GRAVITY * storage) * period / (2 * math.pi))
