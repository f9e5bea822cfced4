"""A caisson that slides on its mound under Goda's wave forces."""

import math

import numpy as np

from fem.errors import InputError
from fem.rigid.block import BlockSliding, Direction, sliding_block
from fem.rigid.checks import MAX_SAMPLES, submerged_weight
from fem.waves.checks import require_positive
from fem.waves.goda import GodaWave, goda_pressures
from fem.waves.history import WaveHistory

_SAMPLES_PER_PULSE = 400


def caisson_sliding(
    *,
    history: WaveHistory,
    weight: float,
    buoyancy: float,
    added_mass: float,
    static_friction: float,
    residual_friction: float | None = None,
    heals: bool = True,
    direction: Direction = "both",
) -> BlockSliding:
    """Shimosako's sliding of a caisson: (W/g + m_a) s'' = P - mu (W - F_B - U), by `sliding_block`.

    `history` comes from `fem.waves.history.wave_history`, and `added_mass` from `caisson_added_mass`. The
    mound is rigid, and the waves that the caisson makes do not damp it. A quiet spell as long as the history
    follows it, in which the caisson comes to rest.

    Args:
        history: the wave's forces in time.
        weight: W, in air, N/m.
        buoyancy: F_B, the lift of still water, N/m.
        added_mass: m_a, of the water that moves with it, kg/m.
        static_friction: the base's coefficient of friction at rest.
        residual_friction: the same while it slides; left out, it does not drop.
        heals: whether static strength returns at each stop.
        direction: the ways in which it may slide.
    """
    steps = math.ceil(history.duration / history.shortest_period * _SAMPLES_PER_PULSE)
    if steps > MAX_SAMPLES:
        longest = MAX_SAMPLES / _SAMPLES_PER_PULSE * history.shortest_period
        raise InputError(
            f"the wave history lasts {history.duration:.4g} s, and the limit for pulses of "
            f"{history.shortest_period:.3g} s is {longest:.4g} s; take fewer waves"
        )
    times = np.linspace(0.0, history.duration, steps + 1)
    return sliding_block(
        times=np.append(times, [history.duration, 2 * history.duration]),
        horizontal_force=np.pad(history.horizontal(times), (0, 2)),
        uplift=np.pad(history.uplift(times), (0, 2)),
        weight=weight,
        buoyancy=buoyancy,
        added_mass=added_mass,
        static_friction=static_friction,
        residual_friction=residual_friction,
        heals=heals,
        direction=direction,
    )


def critical_sliding_height(
    *, wave: GodaWave, weight: float, buoyancy: float, static_friction: float
) -> float:
    """The height of wave, all else unchanged, whose crest just slides the caisson: P = mu (W - F_B - U).

    Args:
        wave: the design wave, with the caisson's dimensions.
        weight: W, in air, N/m.
        buoyancy: F_B, the lift of still water, N/m.
        static_friction: the base's coefficient of friction at rest.
    """
    # Slow to import, and most rigid bodies do without it.
    from scipy.optimize import brentq

    require_positive(static_friction=static_friction)
    resting = submerged_weight(weight, buoyancy)

    def excess(height: float) -> float:
        crest = goda_pressures(wave, height).crest
        return crest.horizontal_force - static_friction * (resting - crest.uplift_force)

    low = high = wave.height
    while excess(low) > 0:
        low /= 2
    while excess(high) <= 0:
        high *= 2
    return float(brentq(excess, low, high))
