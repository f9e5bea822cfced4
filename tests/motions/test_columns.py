"""Plain text as people and spreadsheets save it: the right numbers, or a message that names the cause."""

import numpy as np
import pytest

from fem.constants import GRAVITY
from fem.errors import InputError
from fem.model.motions import RecordMotion
from fem.motions import read_record

TIMES = 0.005 * np.arange(120)


def shaking(seed):
    noise = np.random.default_rng(seed).normal(size=len(TIMES) + 4)
    return np.round(np.convolve(noise, np.ones(5) / 5, "valid"), 4)


VALUES = shaking(0)


def rows(*columns, between=","):
    return "".join(between.join(f"{x:g}" for x in row) + "\n" for row in zip(*columns, strict=True))


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, encoding="utf-8", **stated):
        (tmp_path / "record.csv").write_bytes(text.encode(encoding))
        return read_record(tmp_path / "record.csv", **stated).components

    return write_and_read


@pytest.mark.parametrize("seed", range(150))
def test_any_mix_of_spreadsheet_habits_reads_back(read, seed):
    generator = np.random.default_rng(seed)

    def pick(*options):
        return options[generator.integers(len(options))]

    delimiter, mark = pick((",", "."), (", ", "."), (";", ","), (";", "."), ("\t", ","), ("   ", "."))
    quote, layout, tail = pick("", "", '"'), pick("g", ".4f", ".4E"), pick("", delimiter)
    series = [shaking(seed + offset) for offset in range(pick(1, 2, 3))]
    names = ["NS", "東西成分", "UD"][: len(series)]
    headings = pick(
        [["time (s)", *(f"{name} (gal)" for name in names)]],
        [["時間", *names], ["s", *["cm/s²"] * len(names)]],
        [["Unit: gal"], ["t", *names]],
    )
    table = [[format(x, layout).replace(".", mark) for x in row] for row in zip(TIMES, *series, strict=True)]
    table.insert(generator.integers(len(table)), pick([], [""] * (len(series) + 1)))
    titles = pick([], [["Pier 4 accelerogram"], []], [["Station", "12"], ["1995 Kobe"]])
    lines = [delimiter.join(quote + c + quote for c in row) + tail for row in titles + headings + table]
    text = pick("\n", "\r\n", "\r").join(lines + pick([], [""], ["", "End of data"]))
    components = read(text, pick("utf-8", "utf-8-sig", "utf-16", *(["cp932"] if "²" not in text else [])))
    assert [each.name for each in components] == names
    for component, values in zip(components, series, strict=True):
        assert component.acceleration == pytest.approx(values / 100)
        assert component.time_step == 0.005


@pytest.mark.parametrize(
    ("text", "factor"),
    [
        ("# Time Series: Bay - PIE-090,\n# Time (s),Acceleration (g's)\n" + rows(TIMES, VALUES), GRAVITY),
        ("time_ms,acc_m_s2\n" + rows(1000 * TIMES, VALUES), 1),
        ("No.,time [s],acc [cm/sec/sec]\n" + rows(range(120), TIMES + 7, VALUES), 0.01),
        ("acc (g),time (s)\n" + rows(VALUES, TIMES), GRAVITY),
        ("t,acc (m/s2),vel (m/s),disp (m)\n" + rows(TIMES, VALUES, shaking(1), shaking(2)), 1),
        ("Acceleration, in g\ndt = 0.005 s\n" + rows(VALUES), GRAVITY),
        ("Units: in/s2\nSampling rate: 200 Hz\n" + rows(VALUES).replace(".", ","), 0.0254),
        ("Peak acceleration (g): 0.3\nunit = gal\n120 0.005\n" + rows(VALUES), 0.01),
        ("unit = gal\n120\n0.005\n" + rows(VALUES), 0.01),
        ("unit = gal\n120 0.005\n" + rows(TIMES, VALUES, between=" "), 0.01),
        ("units of g\nNPTS=120, DT=0.005\n" + rows(TIMES, VALUES, between=" "), GRAVITY),
        ("Acceleration (g)\n" + rows(TIMES, VALUES).replace("-", "−"), GRAVITY),
        ("UNITS ARE SEC AND G/10\n" + rows(TIMES, VALUES), GRAVITY / 10),
        ("Units: s, g\n" + rows(TIMES, VALUES), GRAVITY),
        ("in units of 0.01 g, 200 samples/sec\n" + rows(VALUES), GRAVITY / 100),
        ("time,acc (0.1 gal)\n" + rows(TIMES, VALUES), 0.001),
        ("AmplitudeUnit: gal.\nSampleRate(Hz): 200\n" + rows(VALUES), 0.01),
        ("Motion in m/s2\nNo. of points = 120 at .005 sec intervals\n" + rows(VALUES), 1),
        ("units: g, dt: 5 ms\n" + rows(*VALUES.reshape(-1, 8).T, between=" "), GRAVITY),
        ("units: g, dt: 0.005\n" + rows(*VALUES[:119].reshape(-1, 7).T) + rows(VALUES[119:]), GRAVITY),
    ],
)
def test_units_and_steps_are_found_where_people_put_them(read, text, factor):
    (component,) = read(text)
    assert component.acceleration == pytest.approx(factor * VALUES)
    assert component.times == pytest.approx(TIMES)


@pytest.mark.parametrize(
    "title", ["Station G", "Kobe scaled to 0.4 g", "Kobe (0.4 g)", "scaled according", "acc (0.1 g)"]
)
def test_a_title_is_not_taken_for_a_unit(read, title):
    with pytest.raises(InputError, match="give `unit`"):
        read(f"{title}\n{rows(VALUES)}", time_step=0.005)


def wrapped(numbers, width):
    numbers = np.ravel(numbers)
    return "".join(rows(*numbers[at : at + width, None]) for at in range(0, len(numbers), width))


PAIRS = np.column_stack([TIMES, VALUES])
SMOOTH = np.round(np.convolve(VALUES, np.hanning(7), "same"), 4)


@pytest.mark.parametrize(
    "text",
    [
        *(wrapped(PAIRS, width) for width in (1, 3, 4, 5, 7, 8, 10, 14, 240)),
        wrapped(PAIRS.T, 120),
        wrapped(PAIRS.T, 8),
        wrapped(PAIRS.reshape(-1, 6, 2).transpose(0, 2, 1), 6),
        "time (s)," + wrapped(TIMES, 120) + "acc (g)," + wrapped(VALUES, 120),
        "t,a,t,a\n" + wrapped(PAIRS, 4),
    ],
)
def test_times_and_values_are_paired_in_any_wrapping(read, text):
    (component,) = read(text, unit="g")
    assert component.acceleration == pytest.approx(GRAVITY * VALUES)
    assert component.times == pytest.approx(TIMES)


@pytest.mark.parametrize("clock", [np.arange(15) + 1, TIMES[::8]])
@pytest.mark.parametrize("place", [0, 8])
def test_wrapped_rows_may_be_numbered_or_timed(read, clock, place):
    text = wrapped(np.insert(SMOOTH.reshape(-1, 8), place, clock, axis=1), 9)
    (component,) = read(text, unit="m/s2", time_step=0.005)
    assert component.acceleration == pytest.approx(SMOOTH)


def test_long_rows_are_components_and_are_not_joined(read):
    components = read("NS," + wrapped(VALUES, 120) + "UD," + wrapped(SMOOTH, 120), unit="m/s2", time_step=1)
    assert [each.name for each in components] == ["NS", "UD"]
    assert components[1].acceleration == pytest.approx(SMOOTH)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Order: UD, NS, EW", ["UD", "NS", "EW"]),
        ("Columns: V; L; T", ["V", "L", "T"]),
        ("Component: UD", ["UD"]),
    ],
)
def test_directions_are_taken_from_the_header(read, header, names):
    series = [shaking(seed) for seed in range(len(names))]
    components = read(f"{header}\nunit: g\ndt: 0.005\n" + rows(*series))
    assert [each.name for each in components] == names


@pytest.mark.parametrize("unit", ["g/10", "mg", "CM/SEC/SEC", "m/s^2", "Gal", "km/s2", "kPa", "m/s"])
def test_the_model_and_the_reader_know_the_same_units(read, unit):
    def is_taken(function):
        try:
            function()
        except ValueError:
            return False
        return True

    by_model = is_taken(lambda: RecordMotion(file="any", unit=unit))
    assert by_model == is_taken(lambda: read(rows(TIMES, VALUES), unit=unit))
    assert by_model == (unit not in ("km/s2", "kPa", "m/s"))


def test_unnamed_columns_are_components_if_each_is_smooth(read):
    components = read(rows(VALUES, shaking(1), shaking(2)), unit="m/s2", time_step=0.005)
    assert [each.name for each in components] == ["1", "2", "3"]
    assert components[1].acceleration == pytest.approx(shaking(1))


def test_times_rounded_in_print_are_even(read):
    (component,) = read(rows(np.round(np.arange(120) / 128, 3), VALUES), unit="g")
    assert component.time_step == pytest.approx(1 / 128, rel=1e-3)


def test_signs_of_a_cut_are_noted(read):
    assert read(rows(TIMES, VALUES)[:-1], unit="g")[0].notes == ()
    assert "short number" in read(rows(TIMES, VALUES)[:-4], unit="g")[0].notes[0]
    assert "strong shaking" in read(rows(np.tile(VALUES, 5)), unit="g", time_step=0.01)[0].notes[0]


def test_a_missing_row_keeps_the_others_at_their_times(read):
    (component,) = read(rows(np.delete(TIMES, 60), np.delete(VALUES, 60)), unit="m/s2")
    assert np.delete(component.evenly_spaced()[0], 60) == pytest.approx(np.delete(VALUES, 60))
    assert "uneven" in component.notes[0]


@pytest.mark.parametrize(
    "cell", ["NaN", "inf", "", "n/a", "#DIV/0!", "(0.25)", "0.25 g", "1e999", '"1,234.5"']
)
@pytest.mark.parametrize("row", [0, 50, 119])
def test_a_spoilt_cell_is_refused_with_its_line(read, cell, row):
    lines = rows(TIMES, VALUES).splitlines()
    lines[row] = f"{TIMES[row]:g},{cell}"
    with pytest.raises(InputError, match=f"line {row + 2}|truncated"):
        read("time,acc (g)\n" + "\n".join(lines) + "\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (rows(VALUES), "`time_step`"),
        (rows(range(120), VALUES), "`time_step`"),
        ("time,acc\n" + rows(1000 * TIMES, VALUES), "`time_step`"),
        (rows(TIMES), "no accelerations"),
        ("time (s),velocity (cm/s)\n" + rows(TIMES, VALUES), "velocity"),
        ("時間,変位\n" + rows(TIMES, VALUES), "displacement"),
        ("Velocity time history\n" + rows(TIMES, VALUES), "velocity"),
        ("Period (s),Sa (g)\n" + rows(TIMES, abs(VALUES)), "spectrum"),
        (rows(TIMES, VALUES) + rows(TIMES, VALUES), "line 121.*must increase"),
        (rows(TIMES, VALUES).replace(".", ","), "semicolons"),
        (rows(TIMES, VALUES) + "0.6\n", "truncated"),
        (rows(TIMES, VALUES * 1e-5) + "0.6,-3.2", "truncated"),
        ("200 0.005\n" + rows(VALUES), "truncated"),
        ("200\n" + rows(VALUES), "truncated"),
        ("0;987\n0,01;1.204\n0,02;-356\n", "thousands"),
        (rows(*np.random.default_rng(0).normal(size=(4, 200))), "cannot tell"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_by_its_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, unit="g")
