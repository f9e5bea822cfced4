"""The one rule by which published site data become a model. It was fixed before any case was run.

1. The model is a `[site]` on a fixed bottom, with the published layers, under one horizontal component of the
   record at their foot. The record is neither filtered nor scaled. Mesh, step and K0 are the defaults.
2. The small-strain modulus is the density times the square of the published shear-wave velocity.
3. Sand under the water table that has a blow count is `pm4sand`, with the clean-sand (N1)60. Its velocity
   holds at its middle. The program calibrates the rest, and takes the friction angle from the density.
4. All other ground is `hysteretic`, with the published curve, or else Darendeli's for a plasticity index of
   0. It has the published strength; or else 35 degrees, or for rock 1 % of its modulus.
5. The water table is that of the blow count's borehole, or else the profile's. With neither, it is at the
   surface if the published Poisson's ratio is 0.45 or more, and otherwise the site is dry.
6. Every layer has 1 % of viscous damping. Poisson's ratio is as published, or else 0.3.
7. Frictional soil in a wet site has the porosity of saturated grains of 2,650 kg/m3, and a permeability of
   1e-5 m/s in sand and 1e-7 m/s in anything else.
8. A laboratory sand of unknown density takes the middle of the range that its source allows. One test sets
   its contraction rate, and the others are predicted.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import fem
from fem.constants import GRAVITY, WATER_DENSITY

_ROCK_VELOCITY = 760.0
_GRAIN_DENSITY = 2650.0


@dataclass(frozen=True)
class Layer:
    """What is published of a layer, in SI units and degrees. None stands for what is not."""

    thickness: float
    velocity: float
    density: float
    friction_angle: float | None = None
    undrained_strength: float | None = None
    poisson: float | None = None
    blow_count: float | None = None
    curve: Sequence[tuple[float, float]] | None = None
    is_sand: bool = False


def site_model(layers: Sequence[Layer], water_depth: float | None, record: Path, **motion: Any) -> fem.Model:
    """The model of these layers, from the top down. `motion` has further keys of the record."""
    if water_depth is None and (layers[0].poisson or 0) >= 0.45:
        water_depth = 0.0
    stresses = _middle_stresses(layers, math.inf if water_depth is None else water_depth)
    materials = {
        f"layer-{number}": _material(layer, stress, is_wet=water_depth is not None)
        for number, (layer, stress) in enumerate(zip(layers, stresses, strict=True), start=1)
    }
    site = {
        "layers": [
            {"material": name, "thickness": layer.thickness}
            for name, layer in zip(materials, layers, strict=True)
        ],
        "bottom": "fixed",
        "water_level": None if water_depth is None else -water_depth,
        "motion": {"type": "record", "file": record, **motion},
    }
    return fem.Model(materials=materials, site=site)


def _material(layer: Layer, vertical_stress: float, is_wet: bool) -> dict[str, Any]:
    keys: dict[str, Any] = {
        "shear_wave_velocity": layer.velocity,
        "density": layer.density,
        "poisson": layer.poisson or 0.3,
        "damping": 0.01,
    }
    if layer.blow_count:
        keys |= {"model": "pm4sand", "blow_count": layer.blow_count}
        at_rest = 1 - math.sin(math.radians(fem.model.Material(**keys).friction))
        keys["reference_pressure"] = vertical_stress * (1 + at_rest) / 2
    else:
        curve = {"modulus_curve": layer.curve} if layer.curve else {"plasticity_index": 0}
        keys |= {"model": "hysteretic", **curve, **_strength(layer)}
    if is_wet and "undrained_strength" not in keys:
        keys["porosity"] = (_GRAIN_DENSITY - layer.density) / (_GRAIN_DENSITY - WATER_DENSITY)
        keys["permeability"] = 1e-5 if layer.is_sand else 1e-7
    return keys


def _strength(layer: Layer) -> dict[str, float]:
    if layer.undrained_strength:
        return {"undrained_strength": layer.undrained_strength}
    if layer.friction_angle or layer.velocity < _ROCK_VELOCITY:
        return {"friction_angle": layer.friction_angle or 35.0}
    return {"undrained_strength": 0.01 * layer.density * layer.velocity**2}


def _middle_stresses(layers: Sequence[Layer], water_depth: float) -> Iterator[float]:
    """The vertical effective stress in the middle of each layer, Pa."""
    depth = 0.0
    mass = 0.0
    for layer in layers:
        submerged = max(depth + layer.thickness / 2 - water_depth, 0)
        yield GRAVITY * (mass + layer.density * layer.thickness / 2 - WATER_DENSITY * submerged)
        depth += layer.thickness
        mass += layer.density * layer.thickness
