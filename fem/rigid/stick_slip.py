"""Stick and slip of one rigid body, integrated exactly for loads that are linear between samples."""

import math
import warnings
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.arrays import Floats
from fem.errors import RangeWarning

# A chance to start that is shorter than this share of an interval is rounding error.
_SHORTEST_WINDOW = 1e-9


@dataclass(frozen=True)
class SlipEpisode:
    """One slip, from breaking loose to stopping, or to the end of the history."""

    start: float
    stop: float
    slip: float


@dataclass(frozen=True, eq=False)
class SlipHistory:
    """Movement of a body on its base, positive toward +x (landward)."""

    times: Floats
    slip: Floats
    velocity: Floats
    episodes: tuple[SlipEpisode, ...]

    @property
    def final_slip(self) -> float:
        """The slip at the last time."""
        return float(self.slip[-1])

    @property
    def still_sliding(self) -> bool:
        """Whether the history ends before the body stops."""
        return bool(self.velocity[-1])


class Way:
    """One direction of sliding, `sign` being +1 or -1.

    `acceleration` is the body's along that direction, relative to its base, while it slides. A stuck body
    breaks loose once that and `excess`, its load over its static strength in any unit, are both positive.
    """

    def __init__(self, sign: int, excess: Floats, acceleration: Floats) -> None:
        self.sign = sign
        self.acceleration = acceleration
        (first_low, first_high) = _positive_part(excess)
        (low, high) = _positive_part(acceleration)
        opens = np.maximum(first_low, low)
        closes = np.minimum(first_high, high) - _SHORTEST_WINDOW
        intervals = np.flatnonzero(opens < closes)
        self._intervals: list[int] = intervals.tolist()
        self._opens: list[float] = opens[intervals].tolist()
        self._closes: list[float] = closes[intervals].tolist()

    def next_start(self, interval: int, share: float) -> tuple[int, float] | None:
        """The first moment from this one on, as an interval and a share of it, when the body breaks loose."""
        index = bisect_left(self._intervals, interval)
        if self._intervals[index : index + 1] == [interval]:
            if share < self._closes[index]:
                return interval, max(share, self._opens[index])
            index += 1
        return (self._intervals[index], self._opens[index]) if index < len(self._intervals) else None


def integrate_slip(
    times: Floats, first: Sequence[Way], later: Sequence[Way], initial_velocity: float = 0.0
) -> SlipHistory:
    """Follow a body that can slide in the ways `first`, and after its first slip in the ways `later`.

    Each start and stop is found within its interval, and stuck stretches are skipped. One of `first` must
    go the way of `initial_velocity`. It warns if the body has not stopped by the last time.
    """
    body = _Body(times, initial_velocity)
    ways = first
    if initial_velocity:
        body.slide(next(way for way in first if way.sign * initial_velocity > 0), abs(initial_velocity))
        ways = later
    while starts := [(start, way) for way in ways if (start := way.next_start(body.interval, body.share))]:
        (body.interval, body.share), way = min(starts, key=lambda pair: pair[0])
        body.slide(way, 0.0)
        ways = later
    history = SlipHistory(times, np.cumsum(body.gains), body.velocity, tuple(body.episodes))
    if history.still_sliding:
        warnings.warn(
            f"the rigid body still slides, at {abs(body.velocity[-1]):.3g} m/s, when its history ends at "
            f"{times[-1]:g} s, so its slip is not final",
            RangeWarning,
            stacklevel=3,
        )
    return history


class _Body:
    """How far the integration has come, and what it has found."""

    def __init__(self, times: Floats, initial_velocity: float) -> None:
        self._times = times
        self.interval = 0
        self.share = 0.0
        self.gains = np.zeros(times.size)
        self.velocity = np.zeros(times.size)
        self.velocity[0] = initial_velocity
        self.episodes: list[SlipEpisode] = []

    def slide(self, way: Way, speed: float) -> None:
        """Go on from the present moment to the next stop."""
        # A memory view gives plain floats, with which this loop is several times quicker.
        times = self._times.data
        samples = way.acceleration.data
        index = self.interval
        share = self.share
        start = now = times[index] + share * (times[index + 1] - times[index])
        before = samples[index] + share * (samples[index + 1] - samples[index])
        before = before if speed else max(before, 0.0)
        distance = 0.0
        while index < len(times) - 1:
            after = samples[index + 1]
            span = (1 - share) * (times[index + 1] - times[index])
            if span > 0:
                jerk = (after - before) / span
                stop = _time_to_stop(speed, before, jerk)
                step = min(stop, span)
                gain = step * (speed + step * (before / 2 + step * jerk / 6))
                self.gains[index + 1] += way.sign * gain
                distance = distance + gain
                now = now + step
                if stop <= span:
                    share += (1 - share) * stop / span
                    break
                speed = max(speed + span * (before + after) / 2, 0.0)
            index = index + 1
            share = 0.0
            before = after
            self.velocity[index] = way.sign * speed
        self.interval = index
        self.share = share
        if distance:
            self.episodes.append(SlipEpisode(start, now, way.sign * distance))


def _time_to_stop(speed: float, acceleration: float, jerk: float) -> float:
    """When speed + acceleration t + jerk t^2 / 2 first falls through zero, in forms free of cancellation."""
    discriminant = acceleration**2 - 2 * jerk * speed
    if discriminant < 0 or (acceleration >= 0 and jerk >= 0):
        return math.inf
    if acceleration < 0:
        return 2 * speed / (math.sqrt(discriminant) - acceleration)
    return -(acceleration + math.sqrt(discriminant)) / jerk


def _positive_part(samples: Floats) -> tuple[Floats, Floats]:
    """The shares of each interval between which the line through its two samples is above zero."""
    before = samples[:-1]
    after = samples[1:]
    crosses = (before > 0) != (after > 0)
    root = np.divide(before, before - after, out=np.zeros(before.size), where=crosses)
    return np.where(before > 0, 0.0, root), np.where(after > 0, 1.0, root)
