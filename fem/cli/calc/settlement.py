"""`quayfem calc settlement`."""

from collections.abc import Mapping
from functools import partial
from typing import Any, ClassVar, Self

from pydantic import model_validator

from fem.cli.calc._section import SLIP_UNITS, SectionKeys, slip_results
from fem.cli.calc.calculation import Calculation
from fem.model.base import KeyFault
from fem.model.units import Acceleration, Count, Length, Number, Time
from fem.rigid.settlement import Settlement, lifetime_settlement, storm_settlement, wave_settlement
from fem.rigid.settlement_section import critical_wave
from fem.waves.history import breaking_pulse_duration, sine_factor

_SECTION_GIVES = ("critical_height", "reference_acceleration", "period", "height")
_LIFETIME = ("gumbel_scale", "gumbel_location", "years")


class SettlementCalculation(Calculation):
    """Tang and Tsuchida's settlement of a breakwater on a slip circle: one wave, a storm, a lifetime.

    Give critical_height, reference_acceleration and period, or a section to take them from.
    """

    result_units: ClassVar[Mapping[str, str]] = {
        **SLIP_UNITS,
        **dict.fromkeys(("sine", "triangle", "total"), "m"),
        **dict.fromkeys(("critical_height", "critical_height_mean", "critical_height_deviation"), "m"),
        "reference_acceleration": "m/s2",
        "moment": "N m/m",
        "entry_angle": "deg",
    }

    critical_height: Length | None = None
    """The wave height at which Bishop's factor is 1; its mean, if it scatters."""
    critical_height_deviation: Length | None = None
    """Its standard deviation, for the lifetime."""
    reference_acceleration: Acceleration | None = None
    """a0 = M0 R / I."""
    period: Time | None = None
    """Of the waves."""
    height: Length | None = None
    """Of one wave, and of the design wave of one storm."""
    waves: Number | None = None
    """In a storm."""
    years: Number | None = None
    """Of the lifetime, with one storm in each."""
    gumbel_scale: Length | None = None
    """Of the distribution of each year's design wave height."""
    gumbel_location: Length | None = None
    """The mode of that distribution."""
    sine_factor: Number | None = None
    """gamma_p, the cut in the sine. Left out: 1, or from a section's wave at each height."""
    pulse_duration: Time | None = None
    """tau0. Left out: half the period, or from a section's wave at each height."""
    section: SectionKeys | None = None
    """{ regions, water_level, water_density, surcharges, caisson, wave }, as in `calc bishop`."""
    variation: Number | None = None
    """With a section, the coefficient of variation of each c and tan(phi), which scatters its height."""
    samples: Count = 1000
    """For the scatter."""
    seed: Count = 0
    """The same seed gives the same scatter."""

    @model_validator(mode="after")
    def _check_combination(self) -> Self:
        for key in _SECTION_GIVES:
            self.at_most_one("section", key)
        self.at_most_one("variation", "critical_height_deviation")
        if self.section is None:
            self._require(_SECTION_GIVES[:3], "give it, or a section")
        if self.variation is not None:
            self._require(("section",), "variation needs it")
        if any(getattr(self, key) is not None for key in _LIFETIME):
            self._require((*_LIFETIME, "waves"), "a lifetime needs it")
        elif self.section is None:
            self._require(("height",), f"give it for one wave, or {', '.join(_LIFETIME)} for a lifetime")
        return self

    def _require(self, keys: tuple[str, ...], reason: str) -> None:
        for key in keys:
            if getattr(self, key) is None:
                raise KeyFault(key, f"is missing; {reason}")

    def run(self) -> dict[str, Any]:
        results, derived = self._from_section(self.section) if self.section else ({}, {})
        keys = derived | {key: value for key, value in self if value is not None}
        names = ("critical_height", "period", "reference_acceleration", "sine_factor", "pulse_duration")
        common = {name: keys[name] for name in names if name in keys}
        if (height := keys.get("height")) is not None:
            one = {name: value(height) if callable(value) else value for name, value in common.items()}
            wave = wave_settlement(height=height, **one)
            results["wave"] = {"exact": _listed(wave.exact), "approximate": _listed(wave.approximate)}
            if self.waves is not None:
                results["storm"] = _listed(storm_settlement(height=height, waves=self.waves, **one))
        if self.years is not None:
            common["critical_height"] = results.get("critical_height_mean", common["critical_height"])
            life = {
                key: keys[key] for key in (*_LIFETIME, "waves", "critical_height_deviation") if key in keys
            }
            results["lifetime"] = _listed(lifetime_settlement(**common, **life))
        return results

    def _from_section(self, keys: SectionKeys) -> tuple[dict[str, Any], dict[str, Any]]:
        """The section's results, and the inputs that it supplies."""
        caisson, wave = keys.caisson_and_wave()
        critical = critical_wave(section=keys.ground(), caisson=caisson, wave=wave)
        constants = {
            "critical_height": critical.height,
            "reference_acceleration": critical.reference_acceleration,
        }
        if self.variation is not None:
            constants["critical_height_mean"], constants["critical_height_deviation"] = (
                critical.height_scatter(variation=self.variation, samples=self.samples, seed=self.seed)
            )
        results = {name: getattr(critical, name) for name in ("moment", "inertia", "entry_angle")}
        return constants | results | {"circle": slip_results(critical.slip)}, constants | {
            "period": wave.period,
            "height": wave.height,
            "sine_factor": partial(sine_factor, wave),
            "pulse_duration": partial(breaking_pulse_duration, wave),
        }


def _listed(settlement: Settlement) -> dict[str, float]:
    return {"sine": settlement.sine, "triangle": settlement.triangle, "total": settlement.total}
