"""`quayfem calc seabed`."""

from collections.abc import Mapping
from dataclasses import asdict, fields
from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from fem.analytic.seabed import Seabed, boundary_layer_pressure, liquefaction_depth, seabed_response
from fem.cli.calc.calculation import Calculation
from fem.constants import WATER_BULK_MODULUS, WATER_DENSITY
from fem.model.base import Flag
from fem.model.units import Density, Length, Number, Pressure, Time, Velocity


class SeabedCalculation(Calculation):
    """The exact Biot response of a uniform seabed to a linear wave, as complex amplitudes.

    Stresses are effective. Under a progressive wave, a half-space also gets the boundary-layer pressure
    of Mei and Foda, with Sakai's bottom shear.
    """

    result_units: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(("z", "ux", "uz", "wavelength", "boundary_layer_thickness"), "m"),
        **dict.fromkeys(("pore_pressure", "stress_xx", "stress_zz", "stress_zx"), "Pa"),
        **dict.fromkeys(("bed_pressure", "boundary_layer_pressure"), "Pa"),
        "liquefaction_depth": "m",
    }

    height: Length
    """Of the wave; of a standing wave, at its antinode."""
    period: Time
    """Of the wave."""
    depth: Length
    """Of the water."""
    porosity: Number
    """Volume of the pores over the whole."""
    poisson: Number
    """Of the drained skeleton."""
    shear_modulus: Pressure
    """Of the skeleton."""
    permeability: Velocity
    """Darcy's coefficient."""
    fluid_bulk_modulus: Pressure = WATER_BULK_MODULUS
    """Of the pore water; 1 % of gas brings it down to about 1e7."""
    thickness: Length | None = None
    """Of the bed, on fixed and sealed rock. Left out, the bed is a half-space."""
    z: tuple[Length, ...] | None = Field(default=None, min_length=1, max_length=10_000)
    """Levels, from 0 at the bed and negative below it. Left out, 21 that crowd toward the top."""
    x: Length = 0.0
    """Distance from the crest, or from a standing wave's antinode."""
    standing: Flag = False
    """A standing wave, not a progressive one."""
    shear_ratio: Number = 0.0
    """Bottom shear over bottom pressure, toward +x under the crest."""
    density: Density | None = None
    """Of the saturated bed. It adds the depth of momentary liquefaction."""
    water_density: Density = WATER_DENSITY
    """Sea water is about 1030."""

    def run(self) -> dict[str, Any]:
        bed = Seabed(**{field.name: getattr(self, field.name) for field in fields(Seabed)})
        z = self.z or -(bed.thickness or bed.wavelength / 2) * np.linspace(0, 1, 21) ** 2
        results = {
            "wavelength": bed.wavelength,
            "bed_pressure": bed.bed_pressure,
            "boundary_layer_thickness": bed.boundary_layer_thickness,
            **asdict(seabed_response(bed, z, x=self.x, standing=self.standing)),
        }
        if bed.density is not None:
            results["liquefaction_depth"] = liquefaction_depth(bed)
        if bed.thickness is None and not self.standing:
            phase = np.exp(1j * bed.wave_number * self.x)
            results["boundary_layer_pressure"] = phase * boundary_layer_pressure(bed, z)
        return results
