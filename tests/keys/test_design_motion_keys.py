"""Design spectra, motions that match them or are scaled to them, vertical pairs and quiet tails."""

import numpy as np
import pytest
from pytest import approx

import fem
from fem.constants import GRAVITY
from fem.model import RecordMotion, Spectrum, SyntheticMotion
from fem.motions import design_spectrum, ground_motion, response_spectrum, velocity_and_displacement

EUROCODE = {"code": "eurocode-8", "type": 1, "ground": "C", "acceleration": "0.3 g"}
ASCE = {"code": "asce-7", "short": "1 g", "one_second": "0.6 g"}
OWN = [[0.05, 4.0], [0.3, 8.0], [1.0, 4.0], [3.0, 1.0]]
# Not the periods that the matching fits, nor those at which it checks itself.
PERIODS = np.geomspace(0.1, 3, 257)


def in_g(spectrum, periods):
    return design_spectrum(Spectrum(**spectrum), periods) / GRAVITY


def synthetic(vertical_part=False, **keys):
    return ground_motion(SyntheticMotion(**{"duration": 8, **keys}), vertical=vertical_part)


def spectrum_of(motion, periods=PERIODS):
    return response_spectrum(motion.samples, motion.time_step, periods)


@pytest.fixture(scope="module")
def record(tmp_path_factory):
    """Noise under an envelope, with a vertical component that is 0.4 of it."""
    samples = synthetic(peak=1.0, seed=4).samples
    path = tmp_path_factory.mktemp("records") / "quake.csv"
    table = np.column_stack([0.01 * np.arange(len(samples)), samples, 0.4 * samples])
    np.savetxt(path, table, delimiter=",", header="time (s),NS (m/s2),UD (m/s2)", comments="")
    return path


@pytest.mark.keys("Spectrum", "code", "acceleration")
def test_eurocode_8_has_its_four_branches():
    # ag S = 0.3 x 1.15 = 0.345 g; TB = 0.2, TC = 0.6 and TD = 2 s.
    expected = {0: 0.345, 0.1: 0.345 * 1.75, 0.2: 0.8625, 0.6: 0.8625, 1: 0.5175, 3: 0.115}
    assert in_g(EUROCODE, list(expected)) == approx(list(expected.values()))


@pytest.mark.keys("Spectrum", "type", "ground")
@pytest.mark.parametrize(
    ("kind", "last", "grounds"),
    [
        (1, 2.0, [(1, 0.15, 0.4), (1.2, 0.15, 0.5), (1.15, 0.2, 0.6), (1.35, 0.2, 0.8), (1.4, 0.15, 0.5)]),
        (2, 1.2, [(1, 0.05, 0.25), (1.35, 0.05, 0.25), (1.5, 0.1, 0.25), (1.8, 0.1, 0.3), (1.6, 0.05, 0.25)]),
    ],
)
def test_each_eurocode_ground_has_its_soil_factor_and_corners(kind, last, grounds):
    for ground, (soil, start, end) in zip("ABCDE", grounds, strict=True):
        found = in_g(EUROCODE | {"type": kind, "ground": ground}, [0, start / 2, 1, 4])
        assert found / (0.3 * soil) == approx([1, 1.75, 2.5 * end, 2.5 * end * last / 16])


@pytest.mark.keys("Spectrum", "short", "one_second", "long_period")
def test_asce_7_has_its_four_branches():
    assert in_g(ASCE | {"long_period": 8}, [0.06, 0.3, 2, 10]) == approx([0.7, 1.0, 0.3, 0.048])
    assert in_g(ASCE, [10]) == approx([0.06])


@pytest.mark.keys("Spectrum", "points")
def test_a_list_is_straight_between_its_points_and_is_not_extended():
    found = design_spectrum(Spectrum(points=OWN), [0.3, 2, 3.1])
    assert found == approx([8, 2.5, np.nan], nan_ok=True)


@pytest.mark.keys("SyntheticMotion", "spectrum")
@pytest.mark.parametrize(("spectrum", "duration"), [(EUROCODE, 8), (ASCE, 20), (OWN, 12)])
def test_a_synthetic_motion_matches_its_spectrum_and_does_not_drift(spectrum, duration):
    spec = SyntheticMotion(spectrum=spectrum, duration=duration)
    motion = ground_motion(spec)
    assert spectrum_of(motion) == approx(design_spectrum(spec.spectrum, PERIODS), rel=0.1)
    velocity, displacement = velocity_and_displacement(motion.samples, motion.time_step)
    assert abs(velocity[-1]) < 1e-9
    assert abs(displacement[-1]) < 1e-9


def test_a_matched_motion_follows_its_seed_and_has_the_peak_of_its_code():
    from fem.motions.matching import matched_acceleration

    first = synthetic(spectrum=EUROCODE)
    matched_acceleration.cache_clear()
    assert np.array_equal(first.samples, synthetic(spectrum=EUROCODE).samples)
    assert abs(np.corrcoef(first.samples, synthetic(spectrum=EUROCODE, seed=1).samples)[0, 1]) < 0.5
    assert first.peak == approx(0.345 * GRAVITY, rel=0.1)


@pytest.mark.keys("SyntheticMotion", "vertical", "scale")
@pytest.mark.keys("SyntheticVertical", "ratio", "spectrum")
def test_a_synthetic_pair_scales_together_and_only_the_horizontal_turns():
    target = GRAVITY * in_g(EUROCODE, PERIODS)
    keys = {"spectrum": EUROCODE, "scale": 0.5, "polarity": -1, "vertical": {"ratio": 0.6}}
    across = synthetic(**keys)
    up = synthetic(True, **keys)
    assert across.samples == approx(-0.5 * synthetic(spectrum=EUROCODE).samples)
    assert spectrum_of(up) == approx(0.3 * target, rel=0.1)
    assert abs(np.corrcoef(across.samples, up.samples)[0, 1]) < 0.5
    assert up.samples == approx(synthetic(True, **keys | {"polarity": 1}).samples)
    own = synthetic(True, **keys | {"vertical": {"spectrum": ASCE}})
    assert spectrum_of(own) == approx(0.5 * GRAVITY * in_g(ASCE, PERIODS), rel=0.1)


@pytest.mark.keys("SyntheticMotion", "tail")
def test_a_run_shakes_its_base_with_the_pair_and_then_lets_it_rest(sample):
    motion = {"type": "synthetic", "peak": 1.0, "duration": 1, "tail": 0.5, "vertical": {"ratio": 0.4}}
    stage = {"name": "shake", "type": "dynamic", "time_step": 0.01, "motion": motion}
    changes = {"supports": {"bottom": "fixed"}, "probes": {"base": {"at": [0.5, 0]}}, "stages": [stage]}
    history = sample.run(changes)["shake"].history
    assert history["time"][-1] == approx(1.5)
    assert np.abs(history["probes.base.ax"]).max() == approx(1.0)
    assert np.abs(history["probes.base.ay"]).max() == approx(0.4)
    assert history["probes.base.ax"][history["time"] > 1] == approx(0, abs=1e-9)


@pytest.mark.keys("RecordMotion", "spectrum", "periods", "tail")
def test_a_record_is_scaled_to_a_spectrum_with_its_vertical_component(record):
    own = ground_motion(RecordMotion(file=record))
    at_one_period = RecordMotion(file=record, spectrum=EUROCODE, periods=[1, 1], vertical={}, tail=2)
    scaled = ground_motion(at_one_period)
    assert spectrum_of(scaled, [1]) == approx([0.5175 * GRAVITY], rel=1e-3)
    assert scaled.samples == approx(np.append(own.samples * scaled.peak, np.zeros(200)))
    assert ground_motion(at_one_period, vertical=True).samples == approx(0.4 * scaled.samples)
    # Three times the record's own spectrum asks for a factor of three.
    tripled = np.column_stack([PERIODS, 3 * spectrum_of(own)]).tolist()
    assert ground_motion(RecordMotion(file=record, spectrum=tripled)).peak == approx(3, rel=0.005)


def test_a_poor_fit_and_a_spectrum_without_its_unit_are_warned_of(record):
    assert "nearer shape" in ground_motion(RecordMotion(file=record, spectrum=[[0.1, 5], [3, 5]])).notes[0]
    bare = RecordMotion(file=record, spectrum=EUROCODE | {"acceleration": 0.3}, periods=[1, 1])
    assert "a bare number is in m/s2" in ground_motion(bare).notes[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"spectrum": EUROCODE, "peak": 1}, "spectrum: cannot be given together with peak"),
        ({"spectrum": EUROCODE | {"short": 1}}, "spectrum.short: does not apply"),
        ({"spectrum": EUROCODE | {"ground": "F"}}, "spectrum.ground: "),
        ({"spectrum": {"code": "asce-7", "short": 9}}, "spectrum.one_second: is missing"),
        ({"spectrum": OWN[1:]}, "spectrum: should reach from 0.1 to 3 s"),
        ({"spectrum": OWN[::-1]}, "spectrum: its periods should rise"),
        ({"spectrum": ASCE, "predominant_frequency": 2}, "predominant_frequency: "),
        ({"spectrum": ASCE, "duration": 1}, "duration: "),
        ({"peak": 1, "scale": 2}, "scale: needs a spectrum"),
        ({"peak": 1, "vertical": {"spectrum": ASCE}}, "vertical.spectrum: "),
    ],
)
def test_keys_that_do_not_fit_are_refused_by_name(keys, message):
    with pytest.raises(fem.InputError, match=message):
        SyntheticMotion(**keys)


def test_a_spectrum_that_no_motion_has_is_refused_before_any_solving(slider, tmp_path):
    notched = [[0.1, 8], [0.5, 8], [0.51, 1], [0.52, 8], [3, 8]]
    motion = {"type": "synthetic", "spectrum": notched, "duration": 2}
    stages = [{"name": "gravity", "type": "static"}, {"name": "quake", "type": "dynamic", "motion": motion}]
    with pytest.raises(fem.InputError, match=r"stages\.quake: `spectrum` cannot be matched within 10%"):
        fem.run(slider.model({"stages": stages}), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_peak_replaces_the_spectrum_of_a_record_but_not_of_a_matched_motion(slider, record):
    stages = [{"name": "gravity", "type": "static"}, {"name": "quake", "type": "dynamic", "duration": 1}]
    model = slider.model({"stages": stages})
    scaled = model.with_record(record, spectrum=ASCE, periods=[0.2, 1]).with_peak(2.0)
    assert ground_motion(scaled.shaken_stage().motion).peak == approx(2.0)
    with pytest.raises(fem.InputError, match="matches a spectrum, which sets its peak"):
        model.with_motion(SyntheticMotion(spectrum=ASCE)).with_peak(2.0)
