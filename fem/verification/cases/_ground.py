"""What the cases on ground and water share: both shapes of cell, and exact shear columns.

The exact solutions are functions of Laplace's s. In steady vibration s = -i omega.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Complexes, Floats
from fem.constants import GRAVITY, WATER_BULK_MODULUS, WATER_DENSITY
from fem.results.reading import StageResults
from fem.verification.case import Check

CELLS = ("triangles", "quadrilaterals")
WATER_WEIGHT = WATER_DENSITY * GRAVITY
POISSON = 0.3


def box(left: float, bottom: float, right: float, top: float) -> list[list[float]]:
    """The polygon of a rectangle."""
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def column(stage: StageResults, name: str) -> Floats:
    """One column of a stage's history."""
    return np.asarray(stage.history[name], dtype=float)


def amplitude(stage: StageResults, probe: str, quantity: str) -> complex:
    """A probe's complex amplitude in a harmonic stage."""
    return complex(*stage.summary["probes"][probe][quantity])


def misfit(
    quantity: str, exact: ArrayLike, found: ArrayLike, tolerance: float, scale: float | None = None
) -> Check:
    """The largest difference between two curves, over `scale` or else over the exact one's peak."""
    worst = np.abs(np.asarray(found) - np.asarray(exact)).max() / (scale or np.abs(exact).max())
    return Check(f"{quantity}: largest error", 0, float(worst), tolerance, absolute=True)


def order(sizes: ArrayLike, errors: ArrayLike) -> float:
    """The power of the size at which the error falls."""
    return float(np.polyfit(np.log(sizes), np.log(errors), 1)[0])


def sine_burst(times: Floats, frequency: float, cycles: float) -> Floats:
    """A `sine` motion of unit amplitude."""
    return np.sin(2 * np.pi * frequency * times) * (times < cycles / frequency)


def hump(times: Floats, duration: float) -> Floats:
    """A smooth pulse of unit height."""
    return np.where(times < duration, np.sin(np.pi * times / duration) ** 2, 0.0)


def pulse_on_top(pressure: float, duration: float) -> dict[str, object]:
    """The load of a `hump` of pressure on the edge `top`."""
    times = np.linspace(0, duration, 201)
    history = np.column_stack([times, hump(times, duration)]).tolist()
    return {"type": "pressure", "on": "top", "value": pressure, "history": history}


def filtered(
    transfer: Callable[[Complexes], Complexes], signal: Callable[[Floats], Floats], times: Floats
) -> Floats:
    """The response from rest to a signal. An exponential window keeps an undamped one from wrapping round."""
    fine, step = np.linspace(0, 4 * times[-1], 2**16, endpoint=False, retstep=True)
    decay = 3 / times[-1]
    s = decay + 2j * np.pi * np.fft.rfftfreq(len(fine), step)
    window = np.exp(-decay * fine)
    response = np.fft.irfft(transfer(s) * np.fft.rfft(signal(fine) * window)) / window
    return np.asarray(np.interp(times, fine, response))


@dataclass(frozen=True)
class Layer:
    """A level layer. With a `permeability` it is saturated."""

    thickness: float
    shear_modulus: float
    density: float
    damping: float = 0.0
    permeability: float | None = None
    porosity: float = 0.4
    fluid_bulk_modulus: float = WATER_BULK_MODULUS

    def material(self) -> dict[str, float]:
        """Its table in a model."""
        table = {"shear_modulus": self.shear_modulus, "poisson": POISSON, "density": self.density}
        pores = {"porosity": self.porosity, "permeability": self.permeability} if self.permeability else {}
        return table | pores | {"damping": self.damping, "fluid_bulk_modulus": self.fluid_bulk_modulus}

    def moving_density(self, s: Complexes) -> Complexes:
        """Biot's (1956) complex density: water that lags the skeleton takes its mass away."""
        if self.permeability is None:
            return np.full_like(s, self.density)
        drag = WATER_WEIGHT / self.permeability
        return np.asarray(self.density - WATER_DENSITY**2 * s / (WATER_DENSITY / self.porosity * s + drag))


def amplification(
    layers: Sequence[Layer], s: Complexes, *, outcrop: bool = False, viscous_at: float | None = None
) -> Complexes:
    """Surface over base motion, by Thomson and Haskell's recursion from the top down.

    The base is rigid, or with `outcrop` the last layer goes on for ever. Damping is hysteretic, unless it
    is viscous with its ratio at the frequency `viscous_at`.
    """
    movement = np.ones_like(s)
    shear = np.zeros_like(s)
    delay = np.zeros_like(s)
    for layer in layers:
        loss = s / (2 * np.pi * viscous_at) if viscous_at else -1j
        modulus = layer.shear_modulus * (1 + 2 * layer.damping * loss)
        wave_number = s * np.sqrt(layer.moving_density(s) / modulus)
        impedance = modulus * wave_number
        # The growing exponential is taken out into `delay`, or high frequencies would overflow.
        fading = np.exp(-2 * wave_number * layer.thickness)
        even = (1 + fading) / 2
        odd = (1 - fading) / 2
        movement, shear = even * movement + odd * shear / impedance, even * shear + odd * impedance * movement
        delay += wave_number * layer.thickness
    return np.asarray(np.exp(-delay) / (movement + shear / impedance * outcrop))


def layered_ground(layers: Sequence[Layer], width: float) -> dict[str, object]:
    """The materials and regions of level layers, from the surface at y = 0 down."""
    levels = -np.cumsum([0.0, *(layer.thickness for layer in layers)])
    names = [f"layer-{number + 1}" for number in range(len(layers))]
    return {
        "materials": {name: layer.material() for name, layer in zip(names, layers, strict=True)},
        "regions": {
            name: {"material": name, "polygon": box(0, float(bottom), width, float(top))}
            for name, top, bottom in zip(names, levels[:-1], levels[1:], strict=True)
        },
    }
