"""Iran's Building and Housing Research Center, V1: channels of 27 lines of header, then values in g/10."""

import math

from fem.motions.channel import Channel
from fem.motions.parts import Part, parts_ending
from fem.motions.text import NUMBER, Text, to_float

NAME = "BHRC"

_TEXT_LINES = 13
_RATE_LINE = 21
_HEADER_LINES = 27


def recognises(text: Text) -> bool:
    """The first line names the volume."""
    return text.find(r"^\* VOL1\w* FILE:", 0, 1) is not None


def read(text: Text) -> list[Channel]:
    """Every channel; each must reach its closing line."""
    return [_channel(part) for part in parts_ending(text, r"^\s*/&")]


def _channel(part: Part) -> Channel:
    head = part.first(_TEXT_LINES)
    count = head.count(r"NO\. OF POINTS")
    values = part.text.series(part.start + _HEADER_LINES, count)
    step = head.number("DURATION", "the duration") / max(count, 1)
    # The duration is rounded, and may leave out the last step. The rate is exact, where the header has it.
    found = part.text.find(rf"^\s*({NUMBER})", part.start + _RATE_LINE, part.start + _RATE_LINE + 1)
    if found and math.isclose(step * (rate := to_float(found[1][1])), 1, rel_tol=0.01):
        step = 1 / rate
    return Channel(head.word(r"^COMP\b", "the component"), values, head.unit(), step)
