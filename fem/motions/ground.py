"""From a model's description of a motion to an acceleration at any time."""

import math
from dataclasses import dataclass, field

import numpy as np

from fem.arrays import Floats
from fem.constants import GRAVITY
from fem.errors import InputError, naming
from fem.model.motions import Motion, RecordMotion, SineMotion, SyntheticMotion, VerticalComponent
from fem.model.spectra import MATCHED_PERIODS, Spectrum
from fem.motions import processing, synthetic
from fem.motions.directions import is_vertical
from fem.motions.reading import bare_number_notes, plausibility_notes, read_unscaled, require_unit
from fem.motions.record import Component, Record
from fem.motions.spectra import describe_spectrum, design_spectrum, spectrum_ratios

_END_TOLERANCE = 1e-9  # Times that are sums of steps overshoot the end by rounding.
_POOR_FIT = 0.5  # of the spectrum to which a record is scaled
_LIKELY_SPECTRA = (0.15, 8.0)  # g, at their peaks


@dataclass(frozen=True, eq=False)
class GroundMotion:
    """A base acceleration in m/s2 that starts at time zero.

    A record has `samples` at `time_step`; a sine has an `amplitude` and a `period`, and its `duration` is
    infinite if no number of cycles was given. `notes` are warnings for the summary of a run.
    """

    duration: float
    description: str
    notes: tuple[str, ...] = ()
    time_step: float | None = None
    samples: Floats = field(default_factory=lambda: np.zeros(0), repr=False)
    period: float | None = None
    amplitude: float = 0.0

    @property
    def peak(self) -> float:
        """The largest absolute acceleration."""
        if self.period is None:
            return float(np.abs(self.samples).max())
        return abs(self.amplitude) * math.sin(2 * math.pi * min(self.duration / self.period, 0.25))

    def at(self, times: Floats) -> Floats:
        """Exact for a sine, linear between the samples of a record, and zero before and after."""
        times = np.asarray(times, dtype=np.float64)
        is_inside = (times >= 0) & (times <= self.duration + _END_TOLERANCE)
        if self.period is not None:
            return np.where(is_inside, self.amplitude * np.sin(2 * math.pi * times / self.period), 0.0)
        last = len(self.samples) - 1
        position = np.clip(times * (last / self.duration), 0, last)
        before = np.minimum(position.astype(np.int64), last - 1)
        share = position - before
        return np.where(is_inside, (1 - share) * self.samples[before] + share * self.samples[before + 1], 0.0)


def ground_motion(spec: Motion, *, vertical: bool = False) -> GroundMotion:
    """Read or generate a motion.

    With `vertical`, a motion gives the component that its own `vertical` names, with the scale factor of the
    horizontal one; if a record has no such key, its default component is the vertical one.

    Args:
        spec: the motion as a model states it.
        vertical: whether it is to shake the base vertically.
    """
    if isinstance(spec, SineMotion):
        return _sine(spec)
    if isinstance(spec, SyntheticMotion):
        return _synthetic(_upright(spec) if vertical else spec, is_pair=vertical and bool(spec.vertical))
    record = read_unscaled(spec.file, spec.unit, spec.time_step)
    if vertical and spec.vertical:
        return _paired_vertical(spec, spec.vertical, record)
    return processed(spec, record, record.component(spec.component, vertical=vertical))


def processed(spec: RecordMotion, record: Record, component: Component) -> GroundMotion:
    """Trim, filter, correct the baseline and scale one component, in that order."""
    if not (spec.peak or spec.spectrum):
        require_unit(record, component)
    samples, step = _cleaned(spec, record, component)
    with naming(record.path):
        scale = _scale(spec, samples, step)
    return _scaled(spec, component, scale, samples, step)


def _paired_vertical(spec: RecordMotion, pair: VerticalComponent, record: Record) -> GroundMotion:
    """The vertical component, processed as the horizontal one is. `polarity` turns only the horizontal."""
    horizontal = record.component(spec.component)
    own = read_unscaled(pair.file, spec.unit, spec.time_step) if pair.file else record
    is_named = pair.file or pair.component
    if not (is_named or any(is_vertical(each.name) for each in own.components)):
        names = ", ".join(repr(each.name) for each in own.components)
        raise InputError(
            f"{own.path}: none of its components ({names}) is named as vertical; give `vertical.component` "
            "(--vertical-component) or `vertical.file` (--vertical-file)"
        )
    vertical = own.component(pair.component, vertical=True)
    # A peak can stand in for an unknown unit only if both components are in that unit.
    if not (spec.peak or spec.spectrum) or horizontal.unit or vertical.unit:
        require_unit(record, horizontal)
        require_unit(own, vertical)
    with naming(record.path):
        scale = _scale(spec, *_cleaned(spec, record, horizontal))
    alike = spec.model_copy(update={"file": own.path, "peak": None, "spectrum": None, "polarity": 1})
    return _scaled(alike, vertical, scale, *_cleaned(spec, own, vertical))


def _cleaned(spec: RecordMotion, record: Record, component: Component) -> tuple[Floats, float]:
    samples, step = component.evenly_spaced()
    with naming(record.path):
        samples = processing.trimmed(samples, step, spec.start, spec.end)
        if spec.highpass or spec.lowpass:
            samples = processing.filtered(samples, step, spec.highpass, spec.lowpass)
        if spec.baseline:
            samples = processing.baseline_corrected(samples)
    return samples, step


def _scaled(
    spec: RecordMotion, component: Component, scale: float, samples: Floats, step: float
) -> GroundMotion:
    samples = spec.polarity * scale * samples
    size_notes = bare_number_notes("peak", spec.peak or 0.0) or plausibility_notes(samples)
    notes = (*component.notes, *size_notes, *_offset_notes(samples))
    fit, fit_notes = _fit(spec, samples, step)
    description = _description(spec, component, scale) + fit
    named = tuple(f"{spec.file.name}: {note}" for note in (*notes, *fit_notes))
    return _sampled(samples, step, spec.tail, description, named)


def _scale(spec: RecordMotion, samples: Floats, step: float) -> float:
    largest = float(np.abs(samples).max())
    if (spec.peak or spec.spectrum) and largest < 1e-100:
        target = "peak" if spec.peak else "spectrum"
        raise InputError(f"every sample is zero, so the record cannot be scaled to a `{target}`")
    if spec.peak:
        return spec.peak / largest
    if spec.spectrum:
        # The least squares of the logarithm: too high by a factor counts as much as too low by it.
        ratios = spectrum_ratios(samples, step, spec.spectrum, spec.periods or MATCHED_PERIODS)
        return float(np.exp(-np.log(ratios).mean()))
    return 1.0 if spec.scale is None else spec.scale


def _fit(spec: RecordMotion, samples: Floats, step: float) -> tuple[str, list[str]]:
    """How well a scaled record fits its spectrum: the end of its description, and any warning."""
    if spec.spectrum is None:
        return "", []
    shortest, longest = spec.periods or MATCHED_PERIODS
    ratios = spectrum_ratios(samples, step, spec.spectrum, (shortest, longest))
    fit = (
        f"{ratios.min():.2f} to {ratios.max():.2f} times {describe_spectrum(spec.spectrum)} "
        f"from {shortest:g} to {longest:g} s"
    )
    advice = f"scaled, it is {fit}; choose a record of a nearer shape, or narrow `periods`"
    notes = [advice] if ratios.min() < _POOR_FIT else []
    return f", which makes it {fit}", [*notes, *_spectrum_notes(spec.spectrum)]


def _offset_notes(samples: Floats) -> list[str]:
    mean = abs(samples.mean())
    peak = np.abs(samples).max()
    if len(samples) >= 500 and mean > 0.02 * peak:
        return [f"the mean is {mean / peak:.0%} of the peak, so the ground drifts; consider `baseline`"]
    return []


def _description(spec: RecordMotion, component: Component, scale: float) -> str:
    parts = [
        spec.file.name,
        f"component {component.name}",
        f"in {component.unit}" if component.unit else "unit not stated",
        spec.start and f"from {spec.start:g} s",
        spec.end and f"to {spec.end:g} s",
        spec.highpass and f"high-pass {spec.highpass:g} Hz",
        spec.lowpass and f"low-pass {spec.lowpass:g} Hz",
        spec.baseline and "baseline corrected",
        f"scaled by {scale:.4g}" if scale != 1 else "unscaled",
        spec.peak and f"to a peak of {spec.peak / GRAVITY:.4g} g",
        spec.polarity < 0 and "reversed",
    ]
    return ", ".join(part for part in parts if isinstance(part, str))


def _sine(spec: SineMotion) -> GroundMotion:
    if spec.frequency is None:
        raise InputError("a sine motion in time needs a `frequency`")
    cycles = f", {spec.cycles:g} cycles" if spec.cycles else ""
    return GroundMotion(
        duration=(spec.cycles or math.inf) / spec.frequency,
        description=f"sine of {spec.amplitude / GRAVITY:.4g} g at {spec.frequency:g} Hz{cycles}",
        notes=bare_number_notes("amplitude", spec.amplitude),
        period=1 / spec.frequency,
        amplitude=spec.amplitude,
    )


def _upright(spec: SyntheticMotion) -> SyntheticMotion:
    """The motion whose size is that of the vertical component. `polarity` turns only the horizontal."""
    pair = spec.vertical
    if pair is None:
        return spec
    if pair.spectrum:
        return spec.model_copy(update={"spectrum": pair.spectrum, "polarity": 1})
    key = "scale" if spec.spectrum else "peak"
    size = (pair.ratio or 1.0) * (spec.peak or spec.scale or 1.0)
    return spec.model_copy(update={key: size, "polarity": 1})


def _synthetic(spec: SyntheticMotion, is_pair: bool) -> GroundMotion:
    """`is_pair` asks for the phases of the vertical component."""
    seed = f"{spec.seed} vertical" if is_pair else spec.seed
    if spec.spectrum:
        from fem.motions.matching import matched_acceleration  # loads scipy

        shape, misfit = matched_acceleration(spec.spectrum, spec.duration, seed)
        samples = (spec.scale or 1.0) * shape
        target = (f"{spec.scale:.4g} times " if spec.scale else "") + describe_spectrum(spec.spectrum)
        content = f"within {misfit:.1%} of {target} from 0.1 to 3 s"
        notes = _spectrum_notes(spec.spectrum)
    else:
        peak = spec.peak or 0.0
        samples = peak * synthetic.synthetic_acceleration(spec.duration, seed, spec.predominant_frequency)
        content = f"predominant frequency {spec.predominant_frequency:g} Hz"
        notes = bare_number_notes("peak", peak)
    description = (
        f"synthetic motion, peak {np.abs(samples).max() / GRAVITY:.4g} g, {spec.duration:g} s, "
        f"seed {spec.seed}, {content}{', reversed' if spec.polarity < 0 else ''}"
    )
    return _sampled(spec.polarity * samples, synthetic.TIME_STEP, spec.tail, description, notes)


def _spectrum_notes(spectrum: Spectrum) -> tuple[str, ...]:
    """A spectrum is quoted in g or in gal, and a bare number is in m/s2."""
    largest = float(np.nanmax(design_spectrum(spectrum, np.geomspace(0.01, 20, 200)))) / GRAVITY
    weakest, strongest = _LIKELY_SPECTRA
    if weakest <= largest <= strongest:
        return ()
    return (
        f"the spectrum peaks at {largest:.3g} g, which is very {'low' if largest < weakest else 'high'}; "
        'a bare number is in m/s2, so write the unit, as in "0.3 g"',
    )


def _sampled(
    samples: Floats, step: float, tail: float, description: str, notes: tuple[str, ...]
) -> GroundMotion:
    if tail:
        samples = np.append(samples, np.zeros(math.ceil(tail / step - 1e-6)))
        description += f", then {tail:g} s of quiet"
    samples.flags.writeable = False
    return GroundMotion(round((len(samples) - 1) * step, 10), description, notes, step, samples)
