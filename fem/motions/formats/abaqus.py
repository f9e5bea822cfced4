"""Abaqus's `*Amplitude` tables: pairs of time and value, or values at a fixed interval."""

import re

import numpy as np

from fem.motions import headers
from fem.motions.channel import Channel
from fem.motions.parts import Part, parts_starting
from fem.motions.text import Text

NAME = "Abaqus amplitude"

_KEYWORD = r"^\s*\*Amplitude\s*,"


def recognises(text: Text) -> bool:
    """The keyword may stand anywhere in an input file, which starts with a keyword or a comment."""
    first = text.find(r"\S")
    return bool(first and first[1][0] == "*" and text.find(_KEYWORD))


def read(text: Text) -> list[Channel]:
    """Each amplitude is a component. Abaqus has no units, though a comment may give one."""
    return [_channel(part) for part in parts_starting(text, _KEYWORD)]


def _channel(part: Part) -> Channel:
    text = part.text
    pairs = (each.partition("=") for each in text.lines[part.start].split(",")[1:])
    given = {"".join(key.lower().split()): value.strip(' "') for key, _, value in pairs}
    kind = "".join(given.get("definition", "tabular").lower().split())
    if kind not in ("tabular", "equallyspaced"):
        raise text.error(f"this amplitude is defined as {kind}; only a table can be a record", part.start)
    if "input" in given:
        raise text.error(f"this amplitude's values are in {given['input']}; give that file", part.start)

    def number(key: str, default: str) -> float:
        return text.number(given.get(key, default), part.start)

    numbers = np.array(_numbers(part))
    name = given.get("name") or "acceleration"
    unit = headers.stated_unit(text, part.start)
    times = None
    step = None
    if kind == "equallyspaced":
        step = number("fixedinterval", "") * number("scalex", "1")
    elif len(numbers) % 2:
        raise text.error(f"is truncated or damaged: amplitude {name} has a time without a value", part.start)
    else:
        times = numbers[::2] * number("scalex", "1")
        numbers = numbers[1::2]
    if times is not None and (np.diff(times) <= 0).any():
        raise text.error(f"the times of amplitude {name} must increase", part.start)
    return Channel(name, numbers * number("scaley", "1") + number("shifty", "0"), unit, step, times)


def _numbers(part: Part) -> list[float]:
    text = part.text
    numbers: list[float] = []
    words: list[str] = []
    for index in range(part.start + 1, part.stop):
        line = text.lines[index].strip(", \t")
        if re.match(r"\*[A-Za-z]", line):
            break
        if line and not line.startswith("**"):
            words += [word.strip() for word in line.split(",")]
            numbers += [text.number(word, index) for word in words[len(numbers) :]]
            text.check_last_number(words[-39::2], index)
    return numbers
