"""The Italian archive ITACA, in its older layout: lines of `Key : value`, then five values a line."""

from fem.motions.channel import Channel
from fem.motions.parts import header
from fem.motions.text import Text

NAME = "ITACA"


def recognises(text: Text) -> bool:
    """The header starts with the event and the station."""
    return bool(text.find(r"^Event Date & Time\s*:", 0, 2) and text.find(r"^Station Code / Name\s*:", 0, 4))


def read(text: Text) -> list[Channel]:
    """The file's one channel."""
    if found := text.find(r"^[^:]*spectr", 0, 20):
        raise text.not_acceleration("a spectrum", found[0])
    head = header(text, r"time series in\s", "the line that announces the values")
    unit = head.unit("time series in")
    values = text.series(head.stop, head.count("^Number of Data"))
    step = head.number(r"^Time Increment \(s\)", "the time step")
    peak = head.optional(r"^PGA \(m/s/s\)") if unit == "m/s2" else None
    return [Channel(head.word("^Orientation", "the orientation"), values, unit, step, stated_peak=peak)]
