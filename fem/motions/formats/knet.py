"""NIED K-NET and KiK-net ASCII: 17 lines of header, then the counts of one channel."""

from fem.model.record_units import acceleration_unit, other_quantity
from fem.motions.channel import Channel
from fem.motions.headers import step_from_rate
from fem.motions.text import NUMBER, Text

NAME = "K-NET or KiK-net"

_FIELD_WIDTH = 9
_KIKNET_DIRECTIONS = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}


def recognises(text: Text) -> bool:
    """The header starts with the origin time and the latitude."""
    return bool(text.find(r"^Origin Time\s", 0, 3) and text.find(r"^Lat\.\s", 1, 4))


def read(text: Text) -> list[Channel]:
    """The counts carry an offset, which can exceed the signal; NIED's own peak is taken without it."""
    end, _ = text.require(r"^Memo", "the line `Memo.`", 0, 30)
    rate = _value(text, r"Sampling Freq\(Hz\)", "the sampling frequency", end)
    duration = _value(text, r"Duration Time\(s\)", "the duration", end)
    peak = _value(text, r"Max\. Acc\. \(gal\)", "the peak acceleration", end)
    direction = text.require(r"^Dir\.\s+(\S+)", "the direction", 0, end)[1][1]
    name = _KIKNET_DIRECTIONS.get(direction, direction.replace("-", ""))
    unit, scale = _scale(text, end)
    time_step = step_from_rate(text, rate)
    counts = text.series(end + 1, max(round(rate * duration), 1))
    _check_last_count(text, end + 1)
    is_borehole = direction in ("1", "2", "3")
    notes = (f"{name} was recorded in a borehole, so it is not an outcrop motion",) if is_borehole else ()
    return [Channel(name, scale * (counts - counts.mean()), unit, time_step, stated_peak=peak, notes=notes)]


def _check_last_count(text: Text, start: int) -> None:
    """Counts end at the same columns on every line, so one that lost its last digits shows."""
    first = text.lines[start].rstrip()
    last = text.lines[-1]
    if last[-1:].isdigit() and (len(first) - len(last)) % _FIELD_WIDTH:
        raise text.error("is truncated inside its last number", len(text.lines) - 1)


def _value(text: Text, label: str, what: str, end: int) -> float:
    index, match = text.require(rf"^{label}\s*({NUMBER})\s*(?:Hz)?\s*$", what, 0, end)
    return text.number(match[1], index)


def _scale(text: Text, end: int) -> tuple[str | None, float]:
    pattern = rf"^Scale Factor\s+({NUMBER})\((.+)\)/([1-9][\d.]*)\s*$"
    index, match = text.require(pattern, "the scale factor", 0, end)
    if quantity := other_quantity(match[2]):
        raise text.not_acceleration(quantity, index)
    return acceleration_unit(match[2]), text.number(match[1], index) / text.number(match[3], index)
