"""The keys of a base motion, read from the acceleration that a fixed base has in a run."""

import math

import numpy as np
import pytest
from pytest import approx

import fem
from fem.constants import GRAVITY

TIMES = np.arange(401) * 0.01
# Each component fades in and out, so that a filter has no sharp end to ring at.
FADE = np.sin(math.pi * TIMES / 4) ** 2
SLOW = FADE * np.sin(2 * math.pi * TIMES)
FAST = FADE * np.sin(2 * math.pi * 12.5 * TIMES)
EAST = SLOW + FAST
NORTH = 0.5 * SLOW
UP = 0.3 * FAST


def base_acceleration(sample, motion, axis="x", **timing):
    stage = {"name": "shake", "type": "dynamic", "time_step": 0.01, "motion": motion, **timing}
    changes = {"supports": {"bottom": "fixed"}, "probes": {"base": {"at": [0.5, 0]}}, "stages": [stage]}
    return sample.run(changes)["shake"].history[f"probes.base.a{axis}"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("records")
    files = {
        "three.csv": {"time": TIMES, "EW": EAST, "NS": NORTH, "UD": UP},
        "slow.csv": {"time": TIMES, "acceleration": SLOW},
        "fast.csv": {"time": TIMES, "acceleration": FAST},
        "offset.csv": {"time": TIMES, "acceleration": FAST + 0.1},
    }
    for name, columns in files.items():
        table = np.column_stack(list(columns.values()))
        np.savetxt(folder / name, table, fmt="%.8f", delimiter=",", header=",".join(columns), comments="")
    np.savetxt(folder / "bare.txt", SLOW, fmt="%.8f")
    return folder


def record(folder, file="three.csv", **keys):
    component = {"component": "EW"} if file == "three.csv" else {}
    return {"type": "record", "file": folder / file, "unit": "m/s2", **component, **keys}


@pytest.mark.keys("SineMotion", "type", "amplitude", "frequency", "cycles")
@pytest.mark.parametrize(("amplitude", "frequency", "cycles"), [(1, 2, None), (-3, 2, None), (1, 1, 0.5)])
def test_a_sine_has_its_amplitude_frequency_and_length(sample, amplitude, frequency, cycles):
    motion = {"type": "sine", "amplitude": amplitude, "frequency": frequency, "cycles": cycles}
    turns = np.minimum(frequency * TIMES[:101], cycles or math.inf)
    expected = amplitude * np.sin(2 * math.pi * turns)
    assert base_acceleration(sample, motion, duration=1) == approx(expected, abs=1e-6)


@pytest.mark.keys("RecordMotion", "type", "file", "component", "unit", "time_step")
@pytest.mark.keys("RecordMotion", "scale", "peak", "polarity", "start", "end")
@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, EAST),
        ({"file": "slow.csv"}, SLOW),
        ({"component": "NS"}, NORTH),
        ({"unit": "g"}, GRAVITY * EAST),
        ({"file": "bare.txt", "time_step": 0.005}, SLOW[::2]),
        ({"scale": 1.5}, 1.5 * EAST),
        ({"peak": "300 gal"}, 3 * EAST / np.abs(EAST).max()),
        ({"polarity": -1}, -EAST),
        ({"start": 1}, EAST[100:]),
        ({"end": 3}, EAST[:301]),
    ],
    ids=lambda value: str(value) if isinstance(value, dict) else "",
)
def test_a_record_is_chosen_scaled_and_trimmed(sample, folder, keys, expected):
    assert base_acceleration(sample, record(folder, **keys)) == approx(expected, abs=1e-5)


@pytest.mark.keys("RecordMotion", "highpass", "lowpass")
@pytest.mark.parametrize(
    ("keys", "expected"),
    [({"highpass": 4}, FAST), ({"lowpass": 4}, SLOW), ({"lowpass": 12.5}, SLOW + FAST / 2)],
    ids=["highpass", "lowpass", "corner"],
)
def test_a_filter_keeps_its_band_and_halves_its_corner(sample, folder, keys, expected):
    assert base_acceleration(sample, record(folder, **keys)) == approx(expected, abs=0.03)


@pytest.mark.keys("RecordMotion", "baseline")
@pytest.mark.parametrize(("baseline", "offset"), [(False, 0.1), (True, 0)])
def test_the_baseline_correction_takes_off_an_offset(sample, folder, baseline, offset):
    found = base_acceleration(sample, record(folder, "offset.csv", baseline=baseline))
    assert found == approx(FAST + offset, abs=1e-3)


@pytest.mark.keys("RecordMotion", "vertical")
@pytest.mark.keys("VerticalComponent", "component", "file")
@pytest.mark.parametrize(
    ("vertical", "expected"),
    [(None, 0 * UP), ({}, UP), ({"component": "NS"}, NORTH), ({"file": "fast.csv"}, FAST)],
    ids=["none", "by name", "component", "file"],
)
def test_a_records_vertical_component_is_scaled_with_the_horizontal_one(sample, folder, vertical, expected):
    if vertical and "file" in vertical:
        vertical = {"file": folder / vertical["file"]}
    motion = record(folder, peak=3, vertical=vertical)
    scale = 3 / np.abs(EAST).max()
    assert base_acceleration(sample, motion, "x") == approx(scale * EAST, abs=1e-5)
    assert base_acceleration(sample, motion, "y") == approx(scale * expected, abs=1e-5)


def test_two_vertical_motions_are_refused(sample, folder):
    pair = record(folder, vertical={})
    with pytest.raises(
        fem.InputError, match=r"vertical_motion: cannot be given together with motion\.vertical"
    ):
        base_acceleration(sample, pair, vertical_motion=record(folder))
    with pytest.raises(fem.InputError, match=r"vertical_motion\.vertical: belongs to the horizontal motion"):
        base_acceleration(sample, record(folder), vertical_motion=pair)


def synthetic(sample, **keys):
    return base_acceleration(sample, {"type": "synthetic", "peak": 2, "duration": 10, **keys})


@pytest.mark.keys("SyntheticMotion", "type", "peak", "duration", "polarity")
def test_a_synthetic_motion_has_its_peak_length_and_sign(sample):
    plain = synthetic(sample)
    assert np.abs(plain).max() == approx(2)
    assert len(plain) == 1001
    assert len(synthetic(sample, duration=3)) == 301
    assert synthetic(sample, peak=3) == approx(1.5 * plain, abs=1e-6)
    assert synthetic(sample, polarity=-1) == approx(-plain, abs=1e-6)


@pytest.mark.keys("SyntheticMotion", "seed")
def test_the_same_seed_gives_the_same_motion_and_another_an_unrelated_one(sample):
    assert synthetic(sample, seed=0) == approx(synthetic(sample), abs=1e-12)
    other = synthetic(sample, seed=1)
    assert np.abs(other).max() == approx(2)
    assert abs(np.corrcoef(other, synthetic(sample))[0, 1]) < 0.4


@pytest.mark.keys("SyntheticMotion", "predominant_frequency")
def test_the_spectrum_of_a_synthetic_motion_moves_with_its_predominant_frequency(sample):
    medians = []
    for frequency in (1.5, 3):
        samples = synthetic(sample, predominant_frequency=frequency)
        power = np.cumsum(np.abs(np.fft.rfft(samples)) ** 2)
        medians.append(np.interp(power[-1] / 2, power, np.fft.rfftfreq(len(samples), 0.01)))
        # The spectrum has a long tail of high frequencies, so its median lies above its peak.
        assert frequency < medians[-1] < 2 * frequency
    assert medians[1] / medians[0] == approx(2, rel=0.25)
