"""USGS SMC: 11 lines of text, 48 integers, 50 reals, comments, then values in cm/s2 in fixed fields."""

import math
from dataclasses import replace
from itertools import pairwise

from fem.arrays import Floats
from fem.motions.channel import Channel, flag_notes
from fem.motions.headers import step_from_rate
from fem.motions.text import NUMBER, Text, split_words

NAME = "USGS SMC"

_KIND = r"^\s*\d\s+((?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER|UNKNOWN)"
_INTEGERS_LINE = 11
_REALS_LINE = 17
_COMMENTS_LINE = 27
_TILT = 12  # Among the integers, from 0.
_BEARING = 13
_COMMENT_COUNT = 15
_VALUE_COUNT = 16
_PROBLEM = 17
_STRUCTURE = 18
_PLACE_ON_BRIDGE = 26
_PLACE_ON_DAM = 27
_PRECISION = 46
_RATE = 1  # Among the reals.
_NULL_REAL = 1.7e38
_STRUCTURES = {1: "building", 2: "bridge", 3: "dam", 4: "structure"}


def recognises(text: Text) -> bool:
    """The first line gives the kind of data by number and name, and the integers start with the null."""
    is_named = text.find(_KIND, 0, 1) is not None
    has_integers = text.find(r"^ {4}-32768[ \d-]{70}\s*$", _INTEGERS_LINE, _INTEGERS_LINE + 1)
    return bool(has_integers or (is_named and text.find(r"^\*|^station\s*=", 1, _INTEGERS_LINE)))


def read(text: Text) -> list[Channel]:
    """Without a sampling rate, the numbers are pairs of time and value."""
    kind = text.find(_KIND, 0, 1)
    if kind is None:
        raise text.error("does not say what it holds; if acceleration, write `2 CORRECTED ACCELEROGRAM`", 0)
    if "ACCELEROGRAM" not in kind[1][1].upper():
        raise text.not_acceleration(f"data of the kind {kind[1][1]}", 0)
    integers = text.numbers(_INTEGERS_LINE, 48, width=10)
    rate = text.numbers(_REALS_LINE, 50, width=15, largest=math.inf)[_RATE]
    numbers = _numbers(text, integers)
    found = text.find(rf"\bpk(?: acc)?\s*=\s*({NUMBER})", 6, 7)
    peak = text.number(found[1][1], 6) if found else None
    notes = flag_notes(has_problem=integers[_PROBLEM] == 1, structure=_structure(integers))
    channel = Channel(_name(text, integers), numbers, "cm/s2", None, None, peak, notes, _NULL_REAL)
    if rate < _NULL_REAL / 2:
        return [replace(channel, time_step=step_from_rate(text, float(rate)))]
    if len(numbers) % 2:
        raise text.error(f"has no sampling rate, and its {len(numbers)} numbers are not pairs")
    return [replace(channel, values=numbers[1::2], times=numbers[::2])]


def _numbers(text: Text, integers: Floats) -> Floats:
    start = _COMMENTS_LINE + max(int(integers[_COMMENT_COUNT]), 0)
    count = max(int(integers[_VALUE_COUNT]), 0)
    width, across = (14, 5) if integers[_PRECISION] == 8 else (10, 8)
    lines = [line for line in text.lines[start:] if line.strip()]
    # Some USGS files have one stray line of old data at the end. A line that was doubled is no such thing.
    surplus = len(lines) - math.ceil(count / across)
    is_doubled = any(one == other and len(set(split_words(one))) > 1 for one, other in pairwise(lines))
    if count % across == 0 and (surplus > 1 or (surplus == 1 and is_doubled)):
        return text.series(start, count, width)
    return text.numbers(start, count, width, largest=_NULL_REAL)


def _structure(integers: Floats) -> str | None:
    """The structure that held the sensor. That of a bridge or a dam may stand in the free field."""
    structure = _STRUCTURES.get(int(integers[_STRUCTURE]))
    place = {"bridge": _PLACE_ON_BRIDGE, "dam": _PLACE_ON_DAM}.get(structure or "")
    return None if place and integers[place] == 0 else structure


def _name(text: Text, integers: Floats) -> str:
    if found := text.find(r"component\s*=\s*(\S+)", 5, 6):
        return found[1][1]
    bearing = f"{integers[_BEARING]:.0f}" if integers[_BEARING] >= 0 else "acceleration"
    return {0: "up", 180: "down"}.get(int(integers[_TILT]), bearing)
