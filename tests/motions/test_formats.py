"""Every network format: write and read back; damage, and get a clear error or the right data."""

import numpy as np
import pytest

from fem.constants import GRAVITY
from fem.errors import InputError
from fem.motions import read_record

STEP = 0.02
COUNT = 150


def shaking(seed):
    """In cm/s2, to three decimals, and large enough that fixed fields touch."""
    values = np.random.default_rng(seed).normal(0, 120, COUNT)
    return np.round(values - values.mean(), 3)


def wrap(values, layout, across):
    words = [format(value, layout) for value in values]
    return ["".join(words[at : at + across]) for at in range(0, len(words), across)]


def peer(values, kind="ACCELERATION TIME SERIES IN UNITS OF G", sizes=f"NPTS= {COUNT}, DT=   .0200 SEC,"):
    return ["PEER NGA", "Bay, 1/2/1999, Pier 4, 90", kind, sizes, *wrap(values / 100 / GRAVITY, "15.7E", 5)]


def old_peer(values):
    return [*peer(values, sizes=f"{COUNT}  0.0200  NPTS, DT"), "*** End Data ***"]


def knet(values, direction="E-W"):
    header = {
        "Origin Time": "2001/02/03 04:05:00",
        "Lat.": "35.0",
        "Sampling Freq(Hz)": "50Hz",
        "Duration Time(s)": "3",
        "Dir.": direction,
        "Scale Factor": "2000(gal)/2000000",
        "Max. Acc. (gal)": f"{abs(values).max():.3f}",
        "Memo.": "",
    }
    counts = np.round(1000 * values).astype(int) + 700_000
    return [
        *(f"{key:<18}{value}" for key, value in header.items()),
        *(f"{x} " for x in wrap(counts, "9d", 8)),
    ]


def kiknet(values):
    return knet(values, "5")


def jma(values):
    header = ["SITE CODE= 000港区海岸,35.1,139.2,  9,7.3", " SAMPLING RATE= 50Hz", " UNIT  = gal(cm/s/s)"]
    rows = [f"{value:.3f},{-value / 2:.3f},{value / 4:.3f}" for value in values]
    return [*header, "INITIAL TIME = 2001 02 03 04 05 00", " NS,EW,UD", *rows]


def esm(values, kind="ACCELERATION", unit="cm/s^2"):
    header = ["EVENT_NAME: BAY", "EVENT_ID: 1", "SAMPLING_INTERVAL_S: 0.020000", f"NDATA: {COUNT}"]
    return [
        *header,
        "STREAM: HNN",
        f"UNITS: {unit}",
        f"DATA_TYPE: {kind}",
        "USER5: ",
        *wrap(values, ".6f", 1),
    ]


def smc(values, kind="2 CORRECTED ACCELEROGRAM", rate=50.0, precise=False):
    integers, reals = [-32768] * 48, [1.7e38] * 50
    integers[15:17], integers[46], reals[1] = (1, len(values)), 8 if precise else -32768, rate
    text = [kind, *"****", "station = Pier 4 component=    270", *"*****"]
    data = wrap(values, "14.7E", 5) if precise else wrap(values, "10.5f", 8)
    return [*text, *wrap(integers, "10d", 8), *wrap(reals, "15.7E", 5), "| a comment", *data]


def precise_smc(values):
    return smc(values, precise=True)


def uneven_smc(values):
    return smc(np.column_stack([STEP * np.arange(COUNT), values]).ravel(), rate=1.7e38)


def csmip(values, channels=("1:  90 Deg",)):
    lines = []
    for channel in channels:
        lines += [f"Corrected accelerogram   Chan  {channel}", f"Chan  {channel}"]
        for quantity, unit, factor in (
            ("accel", "cm/sec2", 1),
            ("veloc", "cm/sec", 0.1),
            ("displ", "cm", 0.01),
        ):
            lines += [f" {COUNT} points of {quantity} data equally spaced at  .020 sec, in {unit}. (8f10.5)"]
            lines += wrap(factor * values, "10.5f", 8)
        lines += ["/&  ----------  End of data for channel  ----------"]
    return lines


def uncorrected_csmip(values):
    sizes = f" {COUNT} Accelerogram points at 50 pts/sec in units of g.   Format: (8f11.8)"
    data = wrap(values / 100 / GRAVITY, "11.8f", 8)
    return ["Uncorrected Accelerogram Data", "Chan  2: 360 Deg", sizes, *data, "/&  End of Data"]


def cosmos(values, quantity="acceleration", unit="cm/sec2(04)"):
    reals = [-999.0] * 100
    reals[33], reals[61] = 0.005, 1000 * STEP
    return [
        f"Corrected {quantity}    (Format v01.20 with 13 text lines)",
        "Sta Chan   1: 340 deg (Rcrdr Chan  1)",
        " 100 Real-header values follow on  17 lines, Format= (6F13.6)",
        *wrap(reals, "13.6f", 6),
        f"  {COUNT} {quantity} pts, approx   3 secs, units={unit},Format=(8F10.5)",
        *wrap(values, "10.5f", 8),
        f"End-of-data for Chan  1 {quantity}",
    ]


def volume_one(kind, title, lines, data):
    """The 27 lines of header that CSMIP's V1 passed on to other networks."""
    text = [
        title,
        *["Pier 4"] * 5,
        kind,
        "Bay",
        "HYPOCENTER: 0.0N 0.0E",
        "INSTR PERIOD = .037 SEC",
        *lines,
        "",
    ]
    return [*text, *wrap([3] * 100, "5d", 16), *wrap([7.5] * 50, "10.3f", 8), *data, "/&"]


def renadic(values):
    lines = [f"NO. OF POINTS = {COUNT}  RECORD LENGTH = 3.0 SEC", "UNITS OF UNCOR ACCEL ARE SEC AND G/10."]
    pairs = np.column_stack([STEP * np.arange(COUNT), values / 10 / GRAVITY]).ravel()
    return volume_one("CHAN  1: L", "UNCORRECTED ACCELEROGRAM DATA", lines, wrap(pairs, "10.7f", 10))


def unannounced_csmip(values):
    lines = [f"NO. OF POINTS = {COUNT}", "UNITS OF UNCOR ACCEL IS G."]
    data = [f"{COUNT} POINTS OF ACCEL DATA EQUALLY SPACED AT .020 SEC.  (UNITS: G)"]
    data += wrap(values / 100 / GRAVITY, "11.8f", 8)
    return volume_one("CHAN  3: 180 DEG", "UNCORRECTED ACCELEROGRAM DATA", lines, data)


def bhrc(values):
    lines = [f"NO. OF POINTS =  {COUNT}    DURATION =  3.000", "UNITS ARE SECONDS AND G/10"]
    return volume_one("COMP T3", "* VOL1DS FILE:  1/01", lines, wrap(values / 10 / GRAVITY, "15.7E", 10))


def geonet(values, others=COUNT):
    text = ["Corrected accelerogram 2001_PIER_20 GNS Science", "Site PIER", *["Bay"] * 7]
    text += [
        f"Number of points  {COUNT}  Duration 2.98 sec",
        "Instrument corrected data at 0.020 sec intervals",
    ]
    text += ["Filtered", "Component N28W  Longitudinal Accelerometer Axis"]
    text += [f"Acceleration:  peak {10 * abs(values).max():.1f} mm/s/s at 1 sec", "Velocity", "Displacement"]
    numbers = [0] * 33 + [COUNT, others, others] + [0] * 64
    rest = wrap(values[:others], "8.2f", 10)
    return [*text, *wrap(numbers, "8d", 10), *wrap(10 * values, "8.2f", 10), *rest, *rest]


def raw_geonet(values):
    lines = geonet(values, others=0)
    lines[0] = lines[0].replace("Corrected", "Uncorrected")
    lines[10] = "Raw readings in units of 1.00 mm/s/s  at intervals of 0.020 s"
    return lines


def three_columns(values):
    return np.column_stack([values, -values / 2, values / 4])


def cwb(values):
    header = [
        "StationCode: PIER",
        "RecordLength(sec): 3",
        "SampleRate(Hz): 50",
        "AmplitudeUnit:  gal. DCoffset",
    ]
    header += ["DataSequence: Time U(+); N(+); E(+)", "Data: 4F10.3"]
    rows = np.column_stack([STEP * np.arange(COUNT), three_columns(values)])
    return [*(f"#{line}" for line in header), *wrap(rows.ravel(), "10.3f", 4)]


def afad(values):
    header = ["STRONG GROUND MOTION RECORDS OF TURKIYE", f"NUMBER OF DATA : {COUNT}"]
    header += ["SAMPLING INTERVAL (sec) : 0.02", f"RAW PGA VALUES (gal) : (N-S) {abs(values).max()}"]
    return [*header, "   N-S   E-W   U-D", *wrap(three_columns(values).ravel(), "13.6f", 3)]


def unam(values):
    header = {
        "ORIENTACION C1-C6 (rumbo;orientacion)": "/V/N90E/N00E",
        "VEL. DE MUESTREO, C1-C6 (muestras/s)": "/50/50/50",
        "NUM. TOTAL DE MUESTRAS, C1-C6": f"/{COUNT}" * 3,
        "UNIDADES DE LOS DATOS": "Gal (cm/s/s)",
    }
    lines = ["ARCHIVO ESTANDAR DE ACELERACION:", *(f"{key:<39}: {value}" for key, value in header.items())]
    rule = "---------+" * 8
    return [*lines, rule, "   CANAL-1", rule, *wrap(three_columns(values).ravel(), "10.3f", 3)]


def itaca(values, last="Accelaration time series in m/s/s"):
    header = ["Event Date & Time : 2001-02-03", "Station Code / Name : 0 / Pier", "Orientation : WE"]
    header += ["Time Increment (s) : 0.02", f"Number of Data : {COUNT}", last]
    return [*header, *wrap(values / 100, "14.7E", 5)]


def cards(values):
    return [f"{line:<72}{at + 1:7d}" for at, line in enumerate(wrap(values / 100, "9.6f", 8))]


def shake(values):
    return ["  ACCELERATION VALUES AT LAYER  7 in m/s2", f" {COUNT}  0.020\0\0\0 Bay", *cards(values)]


def flac(values):
    pairs = (f"{STEP * at:.2f} {value:.3f}" for at, value in enumerate(values))
    return ["base motion in gal", f"{COUNT} 0", *pairs]


def abaqus(values):
    pairs = np.column_stack([STEP * np.arange(COUNT), values / 2]).ravel()
    rows = [", ".join(f"{x:.4f}" for x in pairs[at : at + 8]) for at in range(0, 2 * COUNT, 8)]
    return ["** units: gal", "*Amplitude, name=quake, scaley=2", *rows, "*Step", "1., 1."]


def closed_cosmos(values):
    return [*cosmos(values)[:-1], "/& End of data"]


NAMES = {
    peer: "090",
    old_peer: "090",
    knet: "EW",
    kiknet: "EW2",
    jma: "NS",
    esm: "HNN",
    smc: "270",
    precise_smc: "270",
    uneven_smc: "270",
    csmip: "1: 90 Deg",
    uncorrected_csmip: "2: 360 Deg",
    cosmos: "1: 340 deg",
    closed_cosmos: "1: 340 deg",
    renadic: "1: L",
    unannounced_csmip: "3: 180 DEG",
    bhrc: "T3",
    geonet: "N28W",
    raw_geonet: "N28W",
    cwb: "U",
    afad: "N-S",
    unam: "V",
    itaca: "WE",
    shake: "layer 7",
    flac: "acceleration",
    abaqus: "quake",
}
COUNTED = [writer for writer in NAMES if writer not in (jma, abaqus)]


@pytest.fixture
def read(tmp_path):
    def write_and_read(lines, ending="\n", cut=None, **stated):
        path = tmp_path / "record"
        path.write_bytes((ending.join(lines) + ending).encode("cp932")[:cut])
        return read_record(path, **stated)

    return write_and_read


def assert_holds(record, values):
    assert record.components[0].acceleration == pytest.approx(values / 100, abs=1e-6)
    assert record.components[0].time_step == STEP


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("writer", NAMES)
def test_what_is_written_reads_back(read, writer, ending):
    values = shaking(len(ending))
    record = read(writer(values), ending)
    assert_holds(record, values)
    assert record.components[0].name == NAMES[writer]
    assert record.components[0].notes == ()


@pytest.mark.parametrize("writer", COUNTED)
def test_a_cut_file_is_refused_or_has_lost_nothing(read, writer):
    values = shaking(1)
    lines = writer(values)
    size = len("\n".join(lines))
    refusals = 0
    for cut in [*np.random.default_rng(2).integers(0, size, 40), *range(size - 20, size)]:
        try:
            assert_holds(read(lines, cut=cut), values)
        except InputError:
            refusals += 1
    assert refusals >= 35


@pytest.mark.parametrize("writer", COUNTED)
def test_a_lost_or_doubled_line_is_refused_or_harmless(read, writer):
    values = shaking(3)
    lines = writer(values)
    for at in np.random.default_rng(4).integers(0, len(lines), 25):
        for damaged in (lines[:at] + lines[at + 1 :], lines[: at + 1] + lines[at:]):
            try:
                record = read(damaged)
                # Sound UNAM files hold more rows than they count, so there a note is all that can be given.
                if not (writer is unam and "header counts" in "".join(record.components[0].notes)):
                    assert_holds(record, values)
            except InputError as error:
                assert "record" in str(error)


@pytest.mark.parametrize("writer", [writer for writer in NAMES if writer is not abaqus])
def test_a_stray_character_is_refused_or_harmless(read, writer):
    values, generator = shaking(5), np.random.default_rng(6)
    for _ in range(40):
        lines = writer(values)
        at = generator.integers(len(lines))
        place = generator.integers(max(len(lines[at]), 1))
        lines[at] = lines[at][:place] + generator.choice(list("x?*")) + lines[at][place + 1 :]
        try:
            assert_holds(read(lines), values)
        except InputError as error:
            assert "record" in str(error)


def test_jma_cut_in_a_row_is_refused_and_cut_between_rows_is_noted(read):
    lines = jma(shaking(7))
    for cut in range(-12, -1):
        with pytest.raises(InputError, match="truncated"):
            read(lines, cut=cut)
    assert "truncated" in read(lines[:-7]).components[0].notes[0]


@pytest.mark.parametrize(
    ("lines", "quantity"),
    [
        (peer(shaking(0), "VELOCITY TIME SERIES IN UNITS OF CM/S"), "velocity"),
        (peer(shaking(0), "DISPLACEMENT TIME HISTORY IN UNITS OF CM"), "displacement"),
        (esm(shaking(0), "VELOCITY", "cm/s"), "velocity"),
        (esm(shaking(0), "ACCELERATION RESPONSE SPECTRUM"), "spectrum"),
        (itaca(shaking(0), "Velocity time series in m/s"), "velocity"),
        (["STRESS -- in level 4", *cards(shaking(0))], "stress"),
        (smc(shaking(0), "4 DISPLACEMENT"), "displacement"),
        (cosmos(shaking(0), "velocity", "cm/sec(05)"), "velocity"),
        (cosmos(shaking(0), unit="counts (50)"), "counts"),
    ],
)
def test_other_quantities_are_refused_even_with_a_unit(read, lines, quantity):
    with pytest.raises(InputError, match=quantity):
        read(lines, unit="gal")


@pytest.mark.parametrize("writer", NAMES)
def test_an_option_that_contradicts_any_header_is_refused(read, writer):
    with pytest.raises(InputError, match="but `unit`"):
        read(writer(shaking(8)), unit="ft/s2")
    with pytest.raises(InputError, match="but `time_step`"):
        read(writer(shaking(8)), time_step=STEP / 2)


@pytest.mark.parametrize(("writer", "vertical"), [(cwb, "U"), (afad, "U-D"), (unam, "V")])
def test_the_vertical_column_is_known_wherever_it_stands(read, writer, vertical):
    record = read(writer(shaking(8)))
    assert record.component(vertical=True).name == vertical
    assert "is vertical" in record.component(vertical).notes[0]


@pytest.mark.parametrize("title", ["Corrected accelerogram", "UNCORRECTED ACCELEROGRAM DATA", "3 VELOCITY"])
def test_a_title_alone_claims_no_format(read, title):
    values = shaking(8)
    rows = [f"{STEP * at:.2f},{value}" for at, value in enumerate(values)]
    assert_holds(read([title, "time (s),acceleration (gal)", *rows]), values)


def test_shake_output_gives_its_accelerations_and_skips_its_stresses(read):
    lines = ["ACCELERATION VALUES AT OUTCROPPING LAYER 1", *cards(shaking(1)), "STRESS", *cards(shaking(2))]
    record = read([*lines, "ACCELERATION AT LAYER 17", *cards(shaking(3))], unit="m/s2", time_step=STEP)
    assert [each.name for each in record.components] == ["outcropping layer 1", "layer 17"]
    assert_holds(record, shaking(1))


def test_a_damaged_amplitude_is_refused_or_shows_as_uneven(read):
    """Abaqus counts nothing, so only its times can show a loss."""
    lines = abaqus(shaking(1))
    assert "uneven" in read(lines[:9] + lines[10:]).components[0].notes[0]
    for damaged in (lines[:10] + lines[9:], [*lines[:9], "0.56, 1x.2"], [*lines[:9], "0.56"]):
        with pytest.raises(InputError, match="line"):
            read(damaged)
    spaced = ["*Amplitude, definition=Equally Spaced, fixed interval=0.02", *map(str, shaking(1))]
    assert_holds(read(spaced, unit="gal"), shaking(1))


def test_one_stray_line_may_follow_a_full_last_line_of_smc(read):
    values = shaking(1)[:144]
    assert_holds(read([*smc(values), *wrap(shaking(2)[:8], "10.5f", 8)]), values)
    with pytest.raises(InputError, match="more numbers"):
        read([*smc(values), *wrap(shaking(2)[:16], "10.5f", 8)])


@pytest.mark.parametrize(("place", "words"), [(1, "flags a problem"), (2, "on a building")])
def test_the_flags_of_smc_are_noted(read, place, words):
    lines = smc(shaking(1))
    lines[13] = f"{lines[13][: 10 * place]}{1:10d}{lines[13][10 * place + 10 :]}"
    assert words in read(lines).components[0].notes[0]


@pytest.mark.parametrize(("place", "flag", "words"), [(75, 1, "flags a problem"), (18, 13, "on a wharf")])
def test_the_flags_of_cosmos_are_noted(read, place, flag, words):
    integers = [flag if at == place else -999 for at in range(100)]
    lines = cosmos(shaking(1))
    lines[2:2] = [" 100 Integer-header values follow on 10 lines, Format= (10I8)", *wrap(integers, "8d", 10)]
    assert words in read(lines).components[0].notes[0]


def test_null_values_are_a_gap_or_padding_and_never_a_spike(read):
    values = shaking(1)
    values[-3:] = -999
    record = read(cosmos(values))
    assert_holds(record, values[:-3])
    assert "marked as missing" in record.components[0].notes[0]
    values[40] = -999
    for lines in (cosmos(values), ["unit: gal, dt: 0.02", "missing value: -999", *map(str, values)]):
        with pytest.raises(InputError, match="gap: sample 41"):
            read(lines)


def test_a_stated_unit_or_step_must_agree_with_the_header(read):
    values = shaking(8)
    assert_holds(read(esm(values), unit="gal", time_step=STEP), values)
    with pytest.raises(InputError, match=r"in cm/s2, but `unit`.* g"):
        read(esm(values), unit="g")
    with pytest.raises(InputError, match=r"0\.02 s, but `time_step`.*0\.01 s"):
        read(esm(values), time_step=0.01)


def test_channels_keep_their_order_and_answer_to_either_half_of_their_name(read):
    record = read(csmip(shaking(9), ("1:  90 Deg", "2:  Up", "3:   0 Deg")))
    assert [each.name for each in record.components] == ["1: 90 Deg", "2: Up", "3: 0 Deg"]
    assert [record.component(name).name[0] for name in ("090", "3", "0 deg", "UP")] == ["1", "3", "3", "2"]
    assert record.component(vertical=True).name == "2: Up"
    with pytest.raises(InputError, match=r"`component`.*'1: 90 Deg', '2: Up', '3: 0 Deg'"):
        record.component()


def test_uneven_times_are_kept_and_resampled_on_request(read):
    times = np.cumsum(np.random.default_rng(10).choice([0, 0.01, 0.01, 0.03], COUNT))
    times -= times[0]
    component = read(smc(np.column_stack([times, 100 * times]).ravel(), rate=1.7e38)).components[0]
    assert (component.time_step, len(component.times)) == (None, COUNT)
    values, step = component.evenly_spaced()
    assert values == pytest.approx(step * np.arange(len(values)), abs=1e-6)
    assert "uneven" in component.notes[0]


def test_a_header_peak_that_the_data_miss_is_noted(read):
    lines = [line.replace("2000(gal)", "4000(gal)") for line in knet(shaking(11))]
    assert "header gives a peak" in read(lines).components[0].notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"PK\x03\x04abc", "workbook"),
        (b"words\nonly", "no rows"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (b"1\n2\0\0\n3\n", "NUL bytes"),
        (bytes(range(200)), "neither text"),
    ],
)
def test_files_that_are_no_records_are_refused(tmp_path, content, message):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_record(tmp_path / "file")


def test_missing_and_oversized_files_are_refused(tmp_path):
    with pytest.raises(InputError, match="cannot read"):
        read_record(tmp_path / "file")
    with (tmp_path / "file").open("wb") as file:
        file.truncate(50_000_001)
    with pytest.raises(InputError, match="50 MB"):
        read_record(tmp_path / "file")


def test_a_column_still_answers_to_its_number_and_is_then_known_to_be_vertical(read):
    assert "U is vertical" in read(cwb(shaking(1))).component("1").notes[0]
