"""SHAKE's cards: eight values a line, and then the number of the card.

SHAKE's output holds several series, each under a title. Those of stress and strain are skipped.
"""

import re
from collections.abc import Iterator

import numpy as np

from fem.arrays import Floats
from fem.motions import headers
from fem.motions.channel import Channel
from fem.motions.text import NUMBER, Text, split_words, to_float

NAME = "SHAKE cards"

_FIELD = r"[ \d-]{1,5}\.\d{3,7}"
_ACROSS = 8
_HEADER_LINES = 40
_OTHER_QUANTITY = rf"stress|strain|spectr|{headers.VELOCITY}|{headers.DISPLACEMENT}"


def recognises(text: Text) -> bool:
    """Two full cards in fixed fields, with the numbers 1 and 2."""
    first = text.find(rf"^(?:{_FIELD}){{{_ACROSS}}} +1\s*$", 0, _HEADER_LINES)
    return bool(first and text.find(rf"^(?:{_FIELD}){{{_ACROSS}}} +2\s*$", first[0] + 1, first[0] + 2))


def read(text: Text) -> list[Channel]:
    """Every series of acceleration. The cards state neither unit nor step, though a title may."""
    channels = []
    quantity = ""
    for titles, values in _series(text):
        other = titles.find(_OTHER_QUANTITY)
        if other and not titles.find(headers.ACCELERATION):
            quantity = other[1][0]
        else:
            channels.append(_channel(titles, values))
    if not channels:
        raise text.not_acceleration(quantity)
    return channels


def _series(text: Text) -> Iterator[tuple[Text, Floats]]:
    titles: list[str] = []
    cards: list[list[float]] = []
    for index, line in enumerate([*text.lines, "the end"]):
        words = split_words(line)
        is_title = re.search("[A-Za-z]{3}", line) or (not cards and len(words) < _ACROSS)
        if words and is_title and cards:
            yield Text(text.path, titles), np.concatenate(cards)
            titles = []
            cards = []
        if words and is_title:
            titles.append(line)
        elif words:
            if words[-1] != str(len(cards) + 1) or len(words) > _ACROSS + 1:
                raise text.error(f"is truncated or damaged: this should be card {len(cards) + 1}", index)
            if cards and len(cards[-1]) != _ACROSS:
                raise text.error(f"is damaged: the card holds fewer than {_ACROSS} values", index - 1)
            cards.append([text.number(word, index) for word in words[:-1]])


def _channel(titles: Text, values: Floats) -> Channel:
    stop = len(titles.lines)
    count = headers.stated_count(titles, stop)
    step = headers.stated_time_step(titles, stop)
    if sizes := titles.find(r"^\s*(\d{2,12})[\s,]+(0?\.\d+)(?!\S)"):
        count = int(sizes[1][1])
        step = float(sizes[1][2])
    if count is not None and (count > len(values) or values[count:].any()):
        raise titles.error(f"the header promises {count} samples, but {len(values)} follow")
    layer = titles.find(r"(outcropping )?layer\s+(\d+)")
    name = " ".join(layer[1][0].lower().split()) if layer else headers.stated_direction(titles, stop)
    found = titles.find(rf"XMAX=\s*({NUMBER})")
    peak = to_float(found[1][1]) if found else None
    return Channel(
        name or "acceleration", values[:count], headers.stated_unit(titles, stop), step, None, peak
    )
