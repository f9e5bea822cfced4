"""New Zealand's GeoNet V1A and V2A: channels of 26 lines of header, then values in fields of 8.

In V2A each channel's acceleration is followed by its velocity and displacement, which are skipped.
"""

import math

from fem.motions.channel import Channel
from fem.motions.parts import Part, parts_starting
from fem.motions.text import Text

NAME = "GeoNet"

_TITLE = r"^(un)?corrected accelerogram\b"
_TEXT_LINES = 16
_COUNTS_LINE = 19
_COUNTS = slice(3, 6)  # of the accelerations, the velocities and the displacements
_HEADER_LINES = 26
_WIDTH = 8
_ACROSS = 10


def recognises(text: Text) -> bool:
    """The title is followed by the site, and later by the count."""
    is_ours = text.find(r"GNS Science", 0, 1) or text.find(r"^Number of points.*Duration", 8, 11)
    return bool(is_ours and text.find(_TITLE, 0, 1) and text.find(r"^Site\s", 1, 3))


def read(text: Text) -> list[Channel]:
    """Every channel."""
    return [_channel(part) for part in parts_starting(text, _TITLE)]


def _channel(part: Part) -> Channel:
    text = part.text
    head = part.first(_TEXT_LINES)
    count = head.count("^Number of points")
    start = part.start + _HEADER_LINES
    # Nothing marks the end of the accelerations, so only the length of the whole shows a lost line.
    counts = text.numbers(part.start + _COUNTS_LINE, _ACROSS, _WIDTH)[_COUNTS]
    lines = sum(math.ceil(each / _ACROSS) for each in counts)
    found = sum(bool(line.strip()) for line in text.lines[start : part.stop])
    if found != lines or counts[0] != count:
        raise text.error(f"is truncated or damaged: this channel has {found} lines of {lines}", part.start)
    values = text.numbers(start, count, _WIDTH) * (head.optional("in units of") or 1)
    step = head.number(r"corrected data at|at intervals of", "the time step")
    unit = head.unit(r"^Acceleration:\s+peak\s*\S+\s")
    peak = head.optional(r"^Acceleration:\s+peak")
    return Channel(head.word(r"^Component\b", "the component"), values, unit, step, stated_peak=peak)
