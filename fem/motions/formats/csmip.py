"""The California Geological Survey's (CSMIP) V1 and V2, which Chile's RENADIC writes too.

In V2 each channel's acceleration is followed by its velocity and displacement, which are skipped. In V1 a
line announces evenly spaced values; without it, pairs of time and value follow the header.
"""

from fem.model.record_units import acceleration_unit, unit_size
from fem.motions.channel import Channel
from fem.motions.headers import stated_unit, step_from_rate
from fem.motions.parts import Part, parts_ending
from fem.motions.text import NUMBER, Text

NAME = "CSMIP or RENADIC"

_TITLE = r"^\s*(?:(?:un)?corrected accelerogram|(response and fourier amplitude spectra))"
_CHANNEL = r"^\s*Chan\s*(\d+):\s*(\S+(?: +deg)?)"
_DATA = (
    rf"^\s*(\d{{1,12}})\s+(?:points of accel\w* data equally spaced at\s+({NUMBER})\s*sec"
    rf"|accelerogram points at\s+({NUMBER})\s*pts/sec)"
)
_TEXT_LINES = 13  # of V1, which has 14 lines of numbers after them
_HEADER_LINES = 27


def recognises(text: Text) -> bool:
    """Other networks use the same title, so the lines below it must be CSMIP's too."""
    is_ours = text.find(_CHANNEL, 1, 30) or text.find(_DATA, 1, 60)
    return bool(is_ours and text.find(_TITLE, 0, 1) and not text.find(r"\(Format v", 0, 1))


def read(text: Text) -> list[Channel]:
    """Every channel; each must reach its closing line."""
    if text.require(_TITLE, "the title")[1][1]:
        raise text.not_acceleration("response spectra", 0)
    return [
        _evenly_spaced(part) if text.find(_DATA, part.start, part.stop) else _pairs(part)
        for part in parts_ending(text, r"^\s*/&")
    ]


def _evenly_spaced(part: Part) -> Channel:
    text = part.text
    index, sizes = text.require(_DATA, "the line that announces the accelerations", part.start, part.stop)
    if text.find(_DATA, index + 1, part.stop):
        raise text.error("the line that ends this channel is missing; the file is damaged", index)
    layout = text.find(r"\(\d+[fe]([1-9]\d?)\.\d+\)", index, index + 1)
    values = text.series(
        index + 1, int(sizes[1]), int(layout[1][1]) if layout else text.field_width(index + 1)
    )
    step = text.number(sizes[2], index) if sizes[2] else step_from_rate(text, text.number(sizes[3], index))
    unit = stated_unit(Text(text.path, text.lines[index : index + 1]), 1)
    if unit is None and (found := text.find(r"sec, in (\S+)", index, index + 1)):
        unit = acceleration_unit(found[1][1])
    head = Part(text, part.start, index)
    return Channel(_name(head), values, unit, step, stated_peak=_peak(head, unit))


def _pairs(part: Part) -> Channel:
    head = part.first(_TEXT_LINES)
    count = head.count(r"NO\. OF POINTS")
    start = part.start + _HEADER_LINES
    numbers = part.text.series(start, 2 * count, part.text.field_width(start))
    unit = head.unit()
    return Channel(_name(head), numbers[1::2], unit, None, numbers[::2], _peak(head, unit))


def _name(head: Part) -> str:
    _, name = head.text.require(_CHANNEL, "the channel's name", head.start, head.stop)
    return f"{name[1]}: {' '.join(name[2].split())}"


def _peak(head: Part, unit: str | None) -> float | None:
    pattern = rf"(?:^\s*Peak acceleration|^UNITS OF.*MAX)\s*=\s*({NUMBER})\s+([^\s,]+)"
    found = head.text.find(pattern, head.start, head.stop)
    own_unit = found and acceleration_unit(found[1][2])
    if not (found and own_unit and unit):
        return None
    return head.text.number(found[1][1], found[0]) * unit_size(own_unit) / unit_size(unit)
