"""ESM and ITACA ASCII (DYNA 1.2): lines of `KEY: value`, then one value a line."""

from fem.model.record_units import acceleration_unit, other_quantity
from fem.motions.channel import Channel
from fem.motions.text import NUMBER, Text

NAME = "ESM"

_HEADER_LINES = 100
_FLAGS = {
    r"^LATE/NORMAL_TRIGGERED:\s*LT": "the header says that the recorder started after the shaking began",
    r"^SENSOR_DEPTH_M:\s*([5-9]|[1-9]\d)": "the sensor was in a borehole, so this is not an outcrop motion",
}


def recognises(text: Text) -> bool:
    """The header starts with the event's name."""
    return bool(text.find(r"^EVENT_NAME:", 0, 3) and text.find(r"^EVENT_\w+:", 1, 6))


def read(text: Text) -> list[Channel]:
    """The file's one channel."""
    if found := text.find(r"^DATA_TYPE:.*?(velocity|displacement|(?:response )?spectrum)", 0, _HEADER_LINES):
        raise text.not_acceleration(found[1][1], found[0])
    start, _ = text.require(rf"^\s*{NUMBER}\s*$", "the first value", 0, _HEADER_LINES)
    index, unit = text.require(r"^UNITS:(.*)", "UNITS", 0, start)
    if quantity := other_quantity(unit[1]):
        raise text.not_acceleration(quantity, index)
    index, step = text.require(r"^SAMPLING_INTERVAL_S:\s*(\S+)", "SAMPLING_INTERVAL_S", 0, start)
    count = text.require(r"^NDATA:\s*(\d{1,12})\s*$", "NDATA", 0, start)[1][1]
    stream = text.find(r"^(?:STREAM|COMPONENT):\s*(\S+)", 0, start)
    peak = text.find(rf"^PGA_CM/S\^2:\s*({NUMBER})", 0, start)
    return [
        Channel(
            name=stream[1][1] if stream else "acceleration",
            values=text.series(start, int(count)),
            unit=acceleration_unit(unit[1]),
            time_step=text.number(step[1], index),
            stated_peak=text.number(peak[1][1], peak[0]) if peak else None,
            notes=tuple(note for flag, note in _FLAGS.items() if text.find(flag, 0, start)),
        )
    ]
