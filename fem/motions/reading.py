"""Read a record file, and settle its unit and time step between the file and the user."""

import math
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from fem.arrays import Floats
from fem.constants import GRAVITY
from fem.errors import InputError
from fem.model.record_units import ACCELERATION_UNITS, acceleration_unit, unit_size
from fem.motions.channel import Channel
from fem.motions.columns import read_columns
from fem.motions.decoding import decode, read_bytes
from fem.motions.formats import format_of
from fem.motions.record import Component, Record
from fem.motions.seismograms import read_seismogram, seismogram_format
from fem.motions.text import Text
from fem.motions.workbook import is_workbook, read_workbook

_STEP_TOLERANCE = 1e-3
_STEP_RANGE = (1e-6, 10.0)
_STRONGEST = 3.0  # g


def read_record(path: str | Path, unit: str | None = None, time_step: float | None = None) -> Record:
    """Read every component of a record, in any known format.

    `unit` and `time_step` are needed where the file does not give them, and must agree with it where it does.

    Args:
        path: of the file.
        unit: of the accelerations, such as "g" or "cm/s2".
        time_step: between samples, s.
    """
    record = read_unscaled(path, unit, time_step)
    for component in record.components:
        require_unit(record, component)
    return record


def read_unscaled(path: str | Path, unit: str | None, time_step: float | None) -> Record:
    """As `read_record`, but a component whose unit is unknown keeps the file's numbers."""
    known_unit = None if unit is None else acceleration_unit(unit)
    if unit is not None and known_unit is None:
        raise InputError(
            f"`unit` (--unit) is {unit!r}, which is not an acceleration; use {ACCELERATION_UNITS}"
        )
    text = Text(Path(path), ())
    format_name, channels = _parsed(text.path, read_bytes(text.path))
    channels = tuple(_without_nulls(text, channel) for channel in channels)
    components = tuple(_component(text, channel, known_unit, time_step) for channel in channels)
    if len({each.name for each in components}) < len(components):
        components = tuple(replace(each, name=f"{at + 1}: {each.name}") for at, each in enumerate(components))
    return Record(text.path, format_name, components)


# A run reads its record to plan, to warn and to shake. The key is the content, so a changed file is reread.
@lru_cache(maxsize=2)
def _parsed(path: Path, data: bytes) -> tuple[str, tuple[Channel, ...]]:
    if is_workbook(data):
        return "workbook", tuple(read_workbook(path, data))
    if name := seismogram_format(data):
        return name, tuple(read_seismogram(path, data, name))
    text = decode(path, data)
    found = format_of(text)
    return (found.NAME, tuple(found.read(text))) if found else ("plain text", tuple(read_columns(text)))


def require_unit(record: Record, component: Component) -> None:
    """Ask for the unit of a component that has none."""
    if component.unit is None:
        raise InputError(
            f"{record.path}: the file does not state its unit (its largest value is {component.peak:.4g}); "
            f"give `unit` (--unit): {ACCELERATION_UNITS}"
        )


def plausibility_notes(acceleration: Floats) -> list[str]:
    """Warn of a size that suggests a wrong unit."""
    peak = np.abs(acceleration).max() / GRAVITY
    if peak > _STRONGEST:
        return [f"the peak of {peak:.3g} g is above nearly every recorded motion; check the unit and scale"]
    if peak < 0.005:
        return [f"the peak of {peak:.3g} g is too weak to move a structure; check the unit and scale"]
    return []


def bare_number_notes(key: str, acceleration: float) -> tuple[str, ...]:
    """Warn of a stated acceleration, in m/s2, that is so large that gal was probably meant."""
    if abs(acceleration) <= _STRONGEST * GRAVITY:
        return ()
    return (
        f"the {key} of {acceleration:g} m/s2 is {abs(acceleration) / GRAVITY:.3g} g, above nearly every "
        f'recorded motion; a bare number is in m/s2, so if gal was meant, write "{acceleration:g} gal"',
    )


def _without_nulls(text: Text, channel: Channel) -> Channel:
    """Null values at the end only pad the record. Anywhere else they are a gap, which nothing can fill."""
    if channel.null is None:
        return channel
    is_null = np.isclose(channel.values, channel.null, rtol=1e-6, atol=0)
    if not is_null.any():
        return channel
    first = int(is_null.argmax())
    if not is_null[first:].all():
        raise text.error(
            f"component {channel.name} has a gap: sample {first + 1} is {channel.null:g}, which the header "
            f"gives for a missing value ({is_null.sum()} in all); fill the gap, or use another record"
        )
    note = f"the last {is_null.sum()} samples are marked as missing ({channel.null:g}), and are left out"
    times = None if channel.times is None else channel.times[:first]
    return replace(channel, values=channel.values[:first], times=times, notes=(*channel.notes, note))


def _component(text: Text, channel: Channel, unit: str | None, time_step: float | None) -> Component:
    if len(channel.values) < 2:
        raise text.error("holds fewer than two samples")
    if unit and channel.unit and not math.isclose(unit_size(unit), unit_size(channel.unit)):
        raise text.error(f"the file is in {channel.unit}, but `unit` (--unit) says {unit}; leave it out")
    unit = channel.unit or unit
    if channel.times is None and channel.time_step is None and time_step is None:
        also = "" if unit else ", and `unit` (--unit) unless you scale it to a `peak`"
        raise text.error(f"the file does not state its time step; give `time_step` (--time-step) in s{also}")
    times, step = _timing(text, channel, time_step)
    acceleration = channel.values * (unit_size(unit) if unit else 1.0)
    notes = (*channel.notes, *_damage_notes(channel))
    if step is None:
        steps = np.diff(times)
        notes += (f"the steps are uneven, from {steps.min():.3g} to {steps.max():.3g} s, so it is resampled",)
    return Component(channel.name, times, acceleration, step, unit, notes)


def _timing(text: Text, channel: Channel, given: float | None) -> tuple[Floats, float | None]:
    steps = {"the header": channel.time_step, "`time_step` (--time-step)": given}
    if channel.times is not None:
        times = channel.times - channel.times[0]
        if times[-1] <= 0 or np.diff(times).min() < -0.05:
            raise text.error("its times do not increase; the file is damaged")
        even_step = _even_step(times)
        if even_step is None and given is None and channel.time_step is None:
            return times, None
        if even_step is None:
            raise text.error(
                "its times are uneven, which contradicts the stated time step; are rows missing?"
            )
        steps = {"the column of times": even_step, **steps}
    stated = [(source, step) for source, step in steps.items() if step is not None]
    first_source, first = stated[0]
    for source, step in stated:
        if not _STEP_RANGE[0] <= step <= _STEP_RANGE[1]:
            raise text.error(f"{source} gives a time step of {step:g} s; it must be from 1e-6 to 10 s")
        if not math.isclose(step, first, rel_tol=_STEP_TOLERANCE):
            raise text.error(
                f"{first_source} gives a time step of {first:g} s, but {source} gives {step:g} s"
            )
    return first * np.arange(len(channel.values), dtype=np.float64), first


def _even_step(times: Floats) -> float | None:
    """The step of times that are even but for the rounding of their digits."""
    step = float(times[-1]) / (len(times) - 1)
    scatter = np.abs(times - step * np.arange(len(times))).max()
    # One missing row puts some time half a step out of place, at least, and makes one step double.
    is_even = scatter <= 0.3 * step and np.diff(times).max() < 1.4 * step
    return float(f"{step:.7g}") if is_even else None


def _damage_notes(channel: Channel) -> list[str]:
    notes = []
    values = channel.values
    peak = np.abs(values).max()
    stated = abs(channel.stated_peak or 0)
    if stated and not math.isclose(peak, stated, rel_tol=0.02, abs_tol=0.05):
        notes.append(f"the header gives a peak of {stated:g} {channel.unit}, but the data reach {peak:g}")
    if len(values) >= 500 and np.abs(values[-len(values) // 50 :]).max() > 0.3 * peak:
        notes.append("the record ends in strong shaking; it may be truncated")
    return notes
