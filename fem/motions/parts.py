"""The part of a file that describes one channel, and what its lines state. Formats are built on this."""

from collections.abc import Iterator
from dataclasses import dataclass

from fem.model.record_units import acceleration_unit, other_quantity
from fem.motions.headers import stated_unit
from fem.motions.text import NUMBER, Text


@dataclass(frozen=True)
class Part:
    """The lines of a text from `start` up to `stop`. A `label` is a pattern for what precedes a value."""

    text: Text
    start: int
    stop: int

    def first(self, lines: int) -> "Part":
        """The first lines of this part."""
        return Part(self.text, self.start, min(self.start + lines, self.stop))

    def word(self, label: str, what: str, value: str = r"\S+") -> str:
        """What follows a label that the format cannot do without."""
        return self.text.require(rf"(?:{label})[\s:=]*({value})", what, self.start, self.stop)[1][1]

    def number(self, label: str, what: str) -> float:
        """The number after a label that the format cannot do without."""
        return self.text.number(self.word(label, what, rf"(?>{NUMBER})(?!\S)"), self.start)

    def count(self, label: str) -> int:
        """The number of samples, which follows the label."""
        return int(self.word(label, "the count of samples", r"\d{1,12}(?!\S)"))

    def optional(self, label: str) -> float | None:
        """The number after a label, if there is one."""
        found = self.text.find(rf"(?:{label})[\s:=]*({NUMBER})", self.start, self.stop)
        return self.text.number(found[1][1], found[0]) if found else None

    def unit(self, label: str | None = None) -> str:
        """The unit of acceleration: after the label, or else wherever the lines state it."""
        if label is None:
            lines = self.text.lines[self.start : self.stop]
            unit = stated_unit(Text(self.text.path, lines), len(lines))
        else:
            word = self.word(label, "the unit", r"[^\s()]+")
            if quantity := other_quantity(word):
                raise self.text.not_acceleration(quantity)
            unit = acceleration_unit(word)
        if unit is None:
            raise self.text.error("its header gives no known unit of acceleration", self.start)
        return unit

    def check_rows(self, rows: int, count: int, *, spare: int = 0) -> None:
        """Refuse fewer rows than the header counts, or more than `spare` too many."""
        if not count <= rows <= count + spare:
            problem = "is truncated" if rows < count else "is too long"
            raise self.text.error(f"{problem}: the header promises {count} samples, but {rows} follow")


def header(text: Text, last_line: str, what: str) -> Part:
    """The lines up to the first that matches `last_line`, and that one."""
    return Part(text, 0, text.require(last_line, what)[0] + 1)


def parts_ending(text: Text, mark: str) -> Iterator[Part]:
    """Channels that each end with a line that matches `mark`."""
    start = 0
    while title := text.find(r"[^\s\x1a]", start):
        stop, _ = text.require(mark, f"the line that ends the channel of line {title[0] + 1}", title[0])
        yield Part(text, title[0], stop)
        start = stop + 1


def parts_starting(text: Text, title: str) -> Iterator[Part]:
    """Channels that each start with a line that matches `title`."""
    found = text.find(title)
    while found:
        following = text.find(title, found[0] + 1)
        yield Part(text, found[0], following[0] if following else len(text.lines))
        found = following
