"""Taiwan's Central Weather Bureau: lines of `#Key: value`, then rows of a time and three values."""

import re

from fem.motions.channel import Channel
from fem.motions.headers import step_from_rate
from fem.motions.parts import header
from fem.motions.text import NUMBER, Text, to_float

NAME = "CWB"


def recognises(text: Text) -> bool:
    """The header has these keys, as no other has."""
    return bool(text.find(r"^#\s*StationCode:", 0, 40) and text.find(r"^#\s*AmplitudeUnit:", 0, 40))


def read(text: Text) -> list[Channel]:
    """The header gives the order of the columns, which usually starts with the vertical one."""
    head = header(text, r"^#\s*Data:", "the line `#Data:`")
    step = step_from_rate(text, head.number(r"SampleRate\(Hz\)", "the sampling rate"))
    order = re.findall(r"(\w+)\(([-+])\)", head.word("DataSequence", "the order of the columns", ".+"))
    rows = text.rows(head.stop, 1 + len(order))
    count = round(head.number(r"RecordLength\(sec\)", "the length") / step)
    head.check_rows(len(rows), count, spare=round(1 / step))  # the length may be in whole seconds
    channels = []
    for (name, sign), values in zip(order, rows.T[1:], strict=True):
        extremes = text.find(rf"AmplitudeMAX\. {name}:\s*({NUMBER})~\s*({NUMBER})", 0, head.stop)
        peak = max(abs(to_float(each)) for each in extremes[1].groups()) if extremes else None
        signed = values if sign == "+" else -values
        channels.append(Channel(name, signed, head.unit("AmplitudeUnit"), step, rows[:, 0], peak))
    return channels
