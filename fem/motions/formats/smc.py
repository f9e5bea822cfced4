"""USGS SMC: 11 lines of text, 48 integers, 50 reals, comments, then values in cm/s2 in fixed fields."""

import math

from fem.arrays import Floats
from fem.motions.channel import Channel
from fem.motions.headers import step_from_rate
from fem.motions.text import NUMBER, Text

NAME = "USGS SMC"

_KIND = r"^\s*\d\s+((?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER|UNKNOWN)"
_INTEGERS_LINE = 11
_REALS_LINE = 17
_COMMENTS_LINE = 27
_TILT, _BEARING, _COMMENT_COUNT, _VALUE_COUNT, _PRECISION = 12, 13, 15, 16, 46  # Among the integers, from 0.
_RATE = 1  # Among the reals.
_NULL_REAL = 1e38


def recognises(text: Text) -> bool:
    """The first line gives the kind of data by number and name."""
    return text.find(_KIND, 0, 1) is not None


def read(text: Text) -> list[Channel]:
    """Without a sampling rate, the numbers are pairs of time and value."""
    kind = text.require(_KIND, "the kind of data", 0, 1)[1][1]
    if "ACCELEROGRAM" not in kind.upper():
        raise text.not_acceleration(f"data of the kind {kind}", 0)
    integers = text.numbers(_INTEGERS_LINE, 48, width=10)
    rate = text.numbers(_REALS_LINE, 50, width=15, largest=math.inf)[_RATE]
    start = _COMMENTS_LINE + max(int(integers[_COMMENT_COUNT]), 0)
    count = max(int(integers[_VALUE_COUNT]), 0)
    width, across = (14, 5) if integers[_PRECISION] == 8 else (10, 8)
    # A short last line confirms the count. Some USGS files have a stray line of old data after it.
    numbers = (text.numbers if count % across else text.series)(start, count, width)
    name = _name(text, integers)
    found = text.find(rf"\bpk(?: acc)?\s*=\s*({NUMBER})", 6, 7)
    peak = text.number(found[1][1], 6) if found else None
    if rate < _NULL_REAL:
        return [Channel(name, numbers, "cm/s2", step_from_rate(text, float(rate)), stated_peak=peak)]
    if count % 2:
        raise text.error(f"has no sampling rate, and its {count} numbers are not pairs of time and value")
    return [Channel(name, numbers[1::2], "cm/s2", None, times=numbers[::2], stated_peak=peak)]


def _name(text: Text, integers: Floats) -> str:
    if found := text.find(r"component\s*=\s*(\S+)", 5, 6):
        return found[1][1]
    bearing = f"{integers[_BEARING]:.0f}" if integers[_BEARING] >= 0 else "acceleration"
    return {0: "up", 180: "down"}.get(int(integers[_TILT]), bearing)
