"""Turkey's AFAD, in its older layout: lines of `KEY : value`, then columns N-S, E-W and U-D.

AFAD's newer files are in the ESM format.
"""

from fem.motions.channel import Channel
from fem.motions.parts import header
from fem.motions.text import Text

NAME = "AFAD"


def recognises(text: Text) -> bool:
    """The title names the archive."""
    return text.find(r"^\s*STRONG GROUND MOTION RECORDS OF T.RK", 0, 2) is not None


def read(text: Text) -> list[Channel]:
    """The unit of the peaks is that of the data."""
    head = header(text, r"^\s*((N-S|E-W|U-D)\s*)+$", "the row of directions")
    names = text.lines[head.stop - 1].split()
    rows = text.rows(head.stop, len(names))
    head.check_rows(len(rows), head.count("NUMBER OF DATA"))
    step = head.number(r"SAMPLING INTERVAL \(sec\)", "the sampling interval")
    unit = head.unit(r"PGA VALUES\s*\(")
    return [
        Channel(name, values, unit, step, stated_peak=head.optional(rf"\({name}\)"))
        for name, values in zip(names, rows.T, strict=True)
    ]
