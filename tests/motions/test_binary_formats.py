"""Workbooks, SAC and miniSEED: write and read back; damage, and get a clear error or the right data."""

import sys

import numpy as np
import openpyxl
import pytest

from fem.errors import InputError
from fem.motions import read_record

obspy = pytest.importorskip("obspy")

STEP = 0.01
VALUES = np.round(np.random.default_rng(0).normal(0, 120, 400), 3)
ROWS = [(STEP * at, value) for at, value in enumerate(VALUES.tolist())]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in (sheets or {"Pier": [("time (s)", "NS (gal)"), *ROWS]}).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def seismogram(path, form, values=VALUES, channel="HNE", **sac):
    trace = obspy.Trace(np.asarray(values), {"delta": STEP, "channel": channel, "sac": sac})
    trace.write(str(path), form, **({"reclen": 512} if form == "MSEED" else {}))


WRITERS = {
    "workbook": workbook,
    "SAC": lambda path: seismogram(path, "SAC"),
    "SAC text": lambda path: seismogram(path, "SACXY"),
    "miniSEED": lambda path: seismogram(path, "MSEED"),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "record [1]"


@pytest.mark.parametrize("name", WRITERS)
def test_what_is_written_reads_back(path, name):
    WRITERS[name](path)
    record = read_record(path, unit="gal")
    (component,) = record.components
    assert (record.format, component.time_step, component.notes) == (name, STEP, ())
    assert component.acceleration == pytest.approx(VALUES / 100, abs=1e-6)


@pytest.mark.parametrize("name", WRITERS)
def test_a_cut_file_is_refused(path, name):
    WRITERS[name](path)
    data = path.read_bytes()
    # miniSEED is a row of whole records, with no count: a cut between two cannot be seen.
    for cut in (cut for cut in np.random.default_rng(1).integers(len(data) - 20, size=25) if cut % 512):
        path.write_bytes(data[:cut])
        with pytest.raises(InputError, match=r"record \[1\]"):
            read_record(path, unit="gal")


@pytest.mark.parametrize("name", WRITERS)
def test_a_changed_byte_gives_a_clear_error_or_changes_one_sample(path, name):
    """Only a workbook has a checksum. The others' headers hold the step, which is not judged here."""
    WRITERS[name](path)
    data = path.read_bytes()
    for at in np.random.default_rng(2).integers(len(data), size=25):
        path.write_bytes(data[:at] + b"?" + data[at + 1 :])
        try:
            (component,) = read_record(path, unit="gal").components
        except InputError as error:
            assert path.name in str(error)
        else:
            wrong = ~np.isclose(component.acceleration, VALUES / 100, atol=1e-6)
            assert wrong.sum() <= (name != "workbook")


def test_every_sheet_is_read_or_named(path):
    speeds = [("time (s)", "velocity (cm/s)"), *ROWS]
    workbook(path, Remarks=[("Pier", 4)], NS=ROWS, UD=ROWS, Speeds=speeds)
    record = read_record(path, unit="gal")
    assert record.component(vertical=True).name == "UD: UD"
    assert "sheet 'Speeds': holds velocity" in record.component().notes[0]


def test_a_spoilt_cell_is_refused_with_its_sheet_and_row(path):
    workbook(path, Pier=[*ROWS[:9], (0.09, "#DIV/0!"), *ROWS[10:]], Other=ROWS[:50])
    with pytest.raises(InputError, match="sheet 'Pier', row 10"):
        read_record(path, unit="gal")


def test_what_a_sac_header_states_is_used(path):
    seismogram(path, "SAC", 1e7 * VALUES, "HN3", idep=8, cmpinc=180)
    assert read_record(path).component(vertical=True).acceleration == pytest.approx(-VALUES / 100)
    seismogram(path, "SAC", idep=7)
    with pytest.raises(InputError, match="holds velocity"):
        read_record(path, unit="gal")


def test_counts_from_a_seismometer_are_noted_and_a_gap_is_refused(path):
    seismogram(path, "MSEED", VALUES.astype(np.int32), "BHZ")
    notes = read_record(path, unit="gal").components[0].notes
    assert "velocity" in notes[0]
    assert "counts" in notes[1]
    WRITERS["miniSEED"](path)
    path.write_bytes(path.read_bytes()[:512] + path.read_bytes()[1024:])
    with pytest.raises(InputError, match="gaps"):
        read_record(path, unit="gal")


def test_without_obspy_the_extra_is_named(path, monkeypatch):
    seismogram(path, "SAC")
    monkeypatch.setitem(sys.modules, "obspy", None)
    with pytest.raises(InputError, match="pip install obspy"):
        read_record(path)
