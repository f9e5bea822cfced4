"""`quayfem calc goda`."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, ClassVar

from fem.cli.calc._design_wave import DesignWave
from fem.cli.calc.calculation import Calculation
from fem.constants import WATER_DENSITY
from fem.model.units import Density, Length
from fem.waves.goda import WavePressures, goda_pressures
from fem.waves.history import breaking_pulse_duration, sine_factor

_LOAD_UNITS = {
    **dict.fromkeys(("p1", "p3", "p4", "pu"), "Pa"),
    **dict.fromkeys(("horizontal_force", "uplift_force"), "N/m"),
    **dict.fromkeys(("horizontal_moment", "uplift_moment"), "N m/m"),
}


class GodaCalculation(Calculation, DesignWave):
    """Goda's wave pressures and uplift on a caisson, under crest and trough.

    Moments are about the landward edge of the base.
    """

    result_units: ClassVar[Mapping[str, str]] = {
        **_LOAD_UNITS,
        "wavelength": "m",
        "eta_star": "m",
        "pulse_duration": "s",
    }

    base_depth: Length
    """Of the caisson's base below still water."""
    freeboard: Length
    """Of the caisson's top above still water."""
    width: Length
    """Of the caisson's base."""
    water_density: Density = WATER_DENSITY
    """Sea water is about 1030."""

    def run(self) -> dict[str, Any]:
        wave = self.at_caisson(
            base_depth=self.base_depth,
            freeboard=self.freeboard,
            width=self.width,
            water_density=self.water_density,
        )
        loads = goda_pressures(wave)
        return {
            **_listed(loads.crest),
            **asdict(loads.coefficients),
            "pulse_duration": breaking_pulse_duration(wave),
            "sine_factor": sine_factor(wave),
            "trough": _listed(loads.trough),
        }


def _listed(pressures: WavePressures) -> dict[str, float]:
    return {name: getattr(pressures, name) for name in _LOAD_UNITS}
