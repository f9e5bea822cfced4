"""COSMOS 1.20: for each channel, text, integers, reals, comments and values, each with its own layout."""

import re

from fem.model.record_units import acceleration_unit
from fem.motions.channel import Channel, flag_notes
from fem.motions.text import NUMBER, Text

NAME = "COSMOS"

_TITLE = r"\(Format v\d+\.\d+ with\s+\d+ text lines\)"
_WIDTH = r"Format\s*=\s*\(\d*[A-Z]+([1-9]\d?)"
_DATA = rf"^\s*(\d{{1,12}})\s+([a-z][a-z .]*?)\s*pts\b.*units\s*=\s*([^(,]*).*{_WIDTH}"
_STEP = 61  # Among the reals, from 0, in ms. Number 33 is the recorder's step, before any resampling.
_PEAK = 63
_NULL = -999.0
_STATION_TYPE = 18  # Among the integers, from 0.
_PROBLEM = 75
_STRUCTURES = {10: "building", 11: "bridge", 12: "dam", 13: "wharf", 15: "structure", 20: "structure"}


def recognises(text: Text) -> bool:
    """The first line names the version of the format."""
    return text.find(_TITLE, 0, 1) is not None


def read(text: Text) -> list[Channel]:
    """Every channel of acceleration; each must reach its closing line."""
    if found := text.find(r"spectr", 0, 1):
        raise text.not_acceleration("spectra", found[0])
    channels = []
    start = 0
    quantity = ""
    while title := text.find(r"[^\s\x1a]", start):
        end, _ = text.require(r"^\s*(/&[\s-]*)?End.of.data", "the line `End-of-data`", title[0])
        index, data = text.require(_DATA, "the line that announces the values", title[0], end)
        if text.find(_DATA, index + 1, end):
            raise text.error("the line that ends this channel is missing; the file is damaged", index)
        quantity = data[2]
        if "acc" in quantity.lower():
            channels.append(_channel(text, title[0], index, data))
        start = end + 1
    if not channels:
        raise text.not_acceleration(quantity)
    return channels


def _channel(text: Text, start: int, index: int, data: re.Match[str]) -> Channel:
    unit = acceleration_unit(data[3])
    if unit is None:
        raise text.error(f"holds values in {data[3].strip()!r}; use the V1 or V2 file of this record", index)
    line, layout = text.require(rf"^\s*(\d{{1,4}})\s+Real.header.*{_WIDTH}", "the real header", start, index)
    reals = text.numbers(line + 1, int(layout[1]), width=int(layout[2]))
    if len(reals) <= _STEP or reals[_STEP] <= 0:
        raise text.error(f"the time step, real header value {_STEP + 1}, is missing", line)
    values = text.series(index + 1, int(data[1]), width=int(data[4]))
    stated = text.find(rf"unknown/unspecified:.*?({NUMBER})\s*$", start, line)
    null = text.number(stated[1][1], stated[0]) if stated else _NULL
    peak = float(reals[_PEAK]) if len(reals) > _PEAK and reals[_PEAK] != null else None
    step = float(reals[_STEP]) / 1000
    notes = _flags(text, start, line)
    return Channel(_name(text, start, index), values, unit, step, stated_peak=peak, notes=notes, null=null)


def _flags(text: Text, start: int, stop: int) -> tuple[str, ...]:
    found = text.find(rf"^\s*(\d{{1,4}})\s+Integer.header.*{_WIDTH}", start, stop)
    if found is None:
        return ()
    integers = dict(enumerate(text.numbers(found[0] + 1, int(found[1][1]), width=int(found[1][2]))))
    structure = _STRUCTURES.get(int(integers.get(_STATION_TYPE, 0)))
    return flag_notes(has_problem=integers.get(_PROBLEM, 0) > 0, structure=structure)


def _name(text: Text, start: int, stop: int) -> str:
    if found := text.find(r"^Sta Chan?:?\s*(\d+):\s*(\w+(?: +deg)?)", start, stop):
        return f"{found[1][1]}: {' '.join(found[1][2].split())}"
    found = text.find(r"<SCNL>\s*\w+\.(\w+)", start, stop)
    return found[1][1] if found else "acceleration"
