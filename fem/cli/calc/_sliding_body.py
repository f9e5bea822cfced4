"""What the calculations of sliding bodies share: the base's motion going in, and the slip coming out."""

import math
import warnings
from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.errors import AnalysisError, InputError, RangeWarning
from fem.model.motions import Motion, is_paired
from fem.motions import GroundMotion, ground_motion
from fem.rigid.checks import MAX_SAMPLES
from fem.rigid.stick_slip import SlipHistory

SLIP_UNITS = {"slip": "m", "travel": "m", "first_slip": "m", "first_slip_time": "s", "peak_velocity": "m/s"}

_SAMPLES_PER_CYCLE = 2000
_QUIET_SPELL = 600.0


def base_motion(
    motion: Motion | None, vertical_motion: Motion | None, duration: float | None
) -> dict[str, Floats]:
    """Times and accelerations, as keywords. With no `duration`, a quiet spell follows in which to stop."""
    if is_paired(motion):
        if vertical_motion:
            raise InputError(
                "vertical_motion cannot be given together with motion.vertical; keep one of them"
            )
        vertical_motion = motion
    specs = {"acceleration": motion, "vertical_acceleration": vertical_motion}
    grounds = {
        name: ground_motion(spec, vertical=name != "acceleration") for name, spec in specs.items() if spec
    }
    end = duration or max((ground.duration for ground in grounds.values()), default=0.0) + _QUIET_SPELL
    if math.isinf(end):
        raise InputError("a sine motion needs `cycles`, or else the calculation needs a `duration`")
    for ground in grounds.values():
        for note in ground.notes:
            warnings.warn(note, RangeWarning, stacklevel=2)
    times = np.unique(
        np.concatenate([[0.0, end], *(_sample_times(ground, end) for ground in grounds.values())])
    )
    # A motion may end away from zero, so its last time comes twice, to mark the jump.
    jumps = np.unique([ground.duration for ground in grounds.values() if ground.duration < end])
    after = np.searchsorted(times, jumps, side="right")
    samples = {}
    for name, ground in grounds.items():
        samples[name] = np.insert(
            ground.at(times), after, np.where(jumps < ground.duration, ground.at(jumps), 0)
        )
    return {"times": np.insert(times, after, jumps)} | samples


def _sample_times(ground: GroundMotion, end: float) -> Floats:
    last = min(ground.duration, end)
    step = ground.time_step or (ground.period or last) / _SAMPLES_PER_CYCLE
    if last / step > MAX_SAMPLES:
        raise InputError(
            f"the motion lasts {last:g} s, and the limit at its pace is {MAX_SAMPLES * step:g} s"
        )
    times = np.arange(0.0, last, step)
    return np.append(times[times < last], last)


def slip_results(history: SlipHistory, *, must_stop: bool) -> dict[str, Any]:
    """The slips as magnitudes. `slip` is the net one, and `travel` the sum of all, whichever way they go."""
    if must_stop and history.still_sliding:
        raise AnalysisError(
            "the body never stops: once it slides, the steady load is more than the residual strength of its "
            "base can brake, so its slip has no limit"
        )
    first = history.episodes[0] if history.episodes else None
    return {
        "slip": abs(history.final_slip),
        "toward": None if not history.final_slip else "land" if history.final_slip > 0 else "sea",
        "travel": math.fsum(abs(episode.slip) for episode in history.episodes),
        "slips": len(history.episodes),
        "first_slip": abs(first.slip) if first else 0.0,
        "first_slip_time": first.start if first else None,
        "peak_velocity": np.abs(history.velocity).max(),
    }
