"""`quayfem calc sliding`."""

from collections.abc import Mapping
from typing import Any, ClassVar

from fem.cli.calc._design_wave import DesignWave
from fem.cli.calc._sliding_body import SLIP_UNITS, slip_results
from fem.cli.calc.calculation import Calculation
from fem.constants import GRAVITY, WATER_DENSITY
from fem.model.base import Flag
from fem.model.loads import History
from fem.model.units import Count, Density, ForcePerLength, Length, MassPerLength, Number, Time
from fem.rigid.added_mass import caisson_added_mass
from fem.rigid.block import Direction
from fem.rigid.caisson_waves import caisson_sliding, critical_sliding_height
from fem.rigid.stability import gravity_stability
from fem.waves.history import Shape, wave_history


class SlidingCalculation(Calculation, DesignWave):
    """Shimosako's sliding of a caisson under Goda's waves, with its safety factors under the design crest."""

    result_units: ClassVar[Mapping[str, str]] = SLIP_UNITS | {
        "critical_height": "m",
        "toe_pressure": "Pa",
        "horizontal_force": "N/m",
        "uplift_force": "N/m",
        "buoyancy": "N/m",
        "added_mass": "kg/m",
    }

    base_depth: Length
    """Of the caisson's base below still water."""
    freeboard: Length
    """Of the caisson's top above still water."""
    width: Length
    """Of the caisson's base."""
    water_density: Density = WATER_DENSITY
    """Sea water is about 1030."""
    weight: ForcePerLength
    """Of the caisson, in air."""
    weight_arm: Length | None = None
    """From the base's landward edge to the line of the submerged weight; by default half the width."""
    buoyancy: ForcePerLength | None = None
    """By default that of a rectangle, width by base_depth."""
    added_mass: MassPerLength | None = None
    """By default 1.0855 rho base_depth^2."""
    static_friction: Number
    """Coefficient of the base."""
    residual_friction: Number | None = None
    """Coefficient while it slides; by default the static one."""
    heals: Flag = True
    """Static friction returns at each stop."""
    direction: Direction = "both"
    """Where it can slide; a trough pulls it seaward."""
    shape: Shape = "combined"
    """How the force varies in time."""
    waves: Count = 1
    """Number of waves."""
    seed: Count = 0
    """The same seed gives the same storm."""
    pulse_duration: Time | None = None
    """Length of the triangular pulse; by default it follows from the wave."""
    history: History | None = None
    """[[time, factor], ...] on the crest's forces, for the shape history."""

    def run(self) -> dict[str, Any]:
        wave = self.at_caisson(
            **self.model_dump(include={"base_depth", "freeboard", "width", "water_density"})
        )
        history = wave_history(
            wave, **self.model_dump(include={"shape", "waves", "seed", "pulse_duration", "history"})
        )
        buoyancy, added_mass = self._water()
        body = self.model_dump(include={"weight", "static_friction"})
        body["buoyancy"] = buoyancy
        options = self.model_dump(include={"residual_friction", "heals", "direction"})
        crest = history.design.crest
        safety = gravity_stability(
            width=self.width,
            weight_arm=self.weight_arm,
            horizontal_force=crest.horizontal_force,
            overturning_moment=crest.horizontal_moment,
            uplift_force=crest.uplift_force,
            uplift_moment=crest.uplift_moment,
            **body,
        )
        caisson = caisson_sliding(history=history, added_mass=added_mass, **body, **options)
        return slip_results(caisson, must_stop=False) | {
            "critical_height": critical_sliding_height(wave=wave, **body),
            "sliding_factor": safety.sliding_factor,
            "overturning_factor": safety.overturning_factor,
            "toe_pressure": safety.toe_pressure,
            "horizontal_force": crest.horizontal_force,
            "uplift_force": crest.uplift_force,
            "buoyancy": buoyancy,
            "added_mass": added_mass,
        }

    def _water(self) -> tuple[float, float]:
        buoyancy = self.water_density * GRAVITY * self.width * self.base_depth
        added_mass = caisson_added_mass(base_depth=self.base_depth, water_density=self.water_density)
        return (
            buoyancy if self.buoyancy is None else self.buoyancy,
            added_mass if self.added_mass is None else self.added_mass,
        )
