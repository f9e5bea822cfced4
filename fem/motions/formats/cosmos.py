"""COSMOS 1.20: for each channel, text, integers, reals, comments and values, each with its own layout."""

import re

from fem.motions.channel import Channel
from fem.motions.text import Text
from fem.motions.units import acceleration_unit

NAME = "COSMOS"

_TITLE = r"\(Format v\d+\.\d+ with\s+\d+ text lines\)"
_WIDTH = r"Format\s*=\s*\(\d*[A-Z]+([1-9]\d?)"
_DATA = rf"^\s*(\d{{1,12}})\s+([a-z][a-z .]*?)\s*pts\b.*units\s*=\s*([^(,]*).*{_WIDTH}"
_STEP = 61  # Among the reals, from 0, in ms. Number 33 is the recorder's step, before any resampling.
_PEAK = 63
_NULL = -999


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
        end, _ = text.require(r"^\s*End-of-data", "the line `End-of-data`", title[0])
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
    peak = float(reals[_PEAK]) if len(reals) > _PEAK and reals[_PEAK] != _NULL else None
    return Channel(_name(text, start, index), values, unit, float(reals[_STEP]) / 1000, stated_peak=peak)


def _name(text: Text, start: int, stop: int) -> str:
    if found := text.find(r"^Sta Chan?:?\s*(\d+):\s*(\w+(?: +deg)?)", start, stop):
        return f"{found[1][1]}: {' '.join(found[1][2].split())}"
    found = text.find(r"<SCNL>\s*\w+\.(\w+)", start, stop)
    return found[1][1] if found else "acceleration"
