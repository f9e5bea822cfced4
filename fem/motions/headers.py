"""What free-text header lines state about the numbers below them."""

import re
from collections.abc import Iterator

from fem.model.record_units import acceleration_unit, other_quantity, unit_size
from fem.motions.directions import is_horizontal, is_vertical
from fem.motions.text import NUMBER, Text, to_float

ACCELERATION = r"(?<![a-z])acc|加速度"
VELOCITY = r"(?<![a-z])vel(?:oc\w*)?(?![a-z])|(?<!加)速度"
DISPLACEMENT = r"(?<![a-z])dis(?:pl?|placements?)?(?![a-z])|変位"

_GAP = r"[\s:=,;\"]*"
_UNIT_PHRASE = (
    r"(?:(?<![a-z])units?\b(?:\s+of\s+(?:\w+\s+){1,3}?(?=are|is))?(?:\s*(?:of|are|is|:)(?![a-z]))?"
    r"(?:\s*s(?:ec\w*)?(?:\s+and|,))?|(?:amplitude|data)_?units?|単位|单位|unidad(?:es)?|加速度"
    r"|(?<![a-z])acc\w*+\.?(?:\s+(?:data|values|time\s+\w++))?(?:\s+(?:are|is)\b)?"
    r"|(?:values|data)(?:\s+are)?(?=\s+in\s))(?:[\s,]+in\s)?+"
    rf"(?={_GAP}[(\[]?\s*(?:in\s+)?((?:0?\.0*1\s*)?[^\s,;()\[\]\"]+(?:\s*/\s*s[^\s,;()\[\]\"]*)*))"
)
_STEP_PHRASE = (
    r"(?<![a-z])(?:dt|δt|delta[ _]?t|time[ _]?(?:step|interval|increment)|sampl\w+[ _]?(?:interval|period)"
    r"|(?:equally|evenly) spaced at|at (?:equal )?intervals of"
    rf"|時間間隔|時間刻み)[\s_]*(?:[(\[]?(m?s)\w*[)\]]?)?{_GAP}(?:of\s+)?({NUMBER}(?:,\d+)?)\s*(ms)?"
)
_RATE_PHRASE = (
    r"(?:sampl\w+[ _]?(?:rate|freq\w*)|samples per second|サンプリング周波数)"
    rf"[\s_]*(?:[(\[]?hz[)\]]?)?{_GAP}({NUMBER})(?![\d.]|\s*(?:khz|m?s(?:ec\w*)?\b))"
)
_STEP_FIRST = rf"\bat\s+({NUMBER})\s*s(?:ec\w*)?\.?\s+(?:intervals|steps)"
_RATE_FIRST = rf"(?<![\w.,])({NUMBER})\s*(?:sps\b|(?:samples|pts|points)\s*(?:/|per)\s*s(?:ec\w*)?\b)"
_COUNT_PHRASE = (
    r"(?<![a-z])(?:npts|ndata|n_?samples|n_?points|データ数"
    rf"|(?:number|no\.?|num\.?) of (?:data points|data|points|samples|values)){_GAP}(\d{{1,12}})"
)
_NULL_PHRASE = rf"(?<![a-z])(?:null|missing|no[ _]?data|fill)[ _]?(?:values?|data)?\s*[:=]\s*({NUMBER})\s*$"
_DIRECTION_PHRASE = r"(?<![a-z])(?:orientation|direction|component|comp\.?|channel|成分)\s*[:=]\s*([-+\w]+)"
_LAST_WORDS = r"\bin\s+([^\s,;()]+)[\s,;)]*$"
_ABOUT_A_FIGURE = r"peak|max|pga|rms|scale|range|最大"


def stated_unit(text: Text, stop: int) -> str | None:
    """The unit of acceleration that the lines before `stop` give to the data."""
    units = [unit for word in _unit_words(text, stop) if (unit := acceleration_unit(word))]
    units = units or _closing_units(text, stop)
    if len({unit_size(unit) for unit in units}) > 1:
        raise text.error(f"the header gives different units, {' and '.join(units)}; delete the wrong one")
    return units[0] if units else None


def refuse_other_quantities(text: Text, stop: int) -> None:
    """Refuse a file whose header speaks of velocity, displacement or a spectrum, and not of acceleration."""
    if stated_unit(text, stop):
        return
    for word in _unit_words(text, stop):
        if quantity := other_quantity(word):
            raise text.not_acceleration(quantity)
    if text.find(ACCELERATION, 0, stop):
        return
    for quantity, pattern in (("velocity", VELOCITY), ("displacement", DISPLACEMENT)):
        found = text.find(pattern, 0, stop)
        if found and not re.search(
            r"peak|max|wave|initial|shear|muestreo", text.lines[found[0]], re.IGNORECASE
        ):
            raise text.not_acceleration(quantity, found[0])


def stated_time_step(text: Text, stop: int) -> float | None:
    """The time step, from words such as `dt = 0.01` or `sampling rate: 100 Hz`."""
    if found := text.find(_STEP_PHRASE, 0, stop):
        before, number, after = found[1].groups("")
        step = text.number(number.replace(",", "."), found[0])
        return step / 1000 if "ms" in (before.lower(), after.lower()) else step
    if found := text.find(_STEP_FIRST, 0, stop):
        return to_float(found[1][1])
    if found := text.find(_RATE_PHRASE, 0, stop) or text.find(_RATE_FIRST, 0, stop):
        return step_from_rate(text, to_float(found[1][1]))
    return None


def stated_count(text: Text, stop: int) -> int | None:
    """The number of samples, from words such as `NPTS = 2000`."""
    found = text.find(_COUNT_PHRASE, 0, stop)
    return int(found[1][1]) if found else None


def stated_null(text: Text, stop: int) -> float | None:
    """The number that stands for a missing sample, from words such as `missing value: -999`."""
    found = text.find(_NULL_PHRASE, 0, stop)
    # "Missing data: 0" counts the gaps; nobody marks one with a number that a record may hold.
    return value if found and abs(value := to_float(found[1][1])) >= 99 else None


def stated_direction(text: Text, stop: int) -> str | None:
    """The direction of a lone series, from words such as `Component: UD`."""
    for line in text.lines[:stop]:
        match = re.search(_DIRECTION_PHRASE, line, re.IGNORECASE)
        if match and (is_vertical(match[1]) or is_horizontal(match[1])):
            return match[1]
    return None


def stated_directions(text: Text, stop: int, count: int) -> list[str] | None:
    """The directions of `count` columns without headings, from a line such as `Order: UD, NS, EW`."""
    for line in reversed(text.lines[:stop]):
        words = re.findall(r"[A-Za-z][-A-Za-z\d]*", re.split("[:=]", line, maxsplit=1)[-1])
        directions = [word for word in words if is_vertical(word) or is_horizontal(word)]
        is_list = len(set(directions)) == len(directions) == count and ":" not in line.partition(":")[2]
        if is_list and not re.search(rf"{_ABOUT_A_FIGURE}|\d\.\d", line.lower()):
            return directions
    return None


def step_from_rate(text: Text, rate: float) -> float:
    """The time step for a sampling rate in Hz."""
    if rate <= 0:
        raise text.error(f"the sampling rate is {rate:g} Hz, but must be above zero")
    return 1 / rate


def _closing_units(text: Text, stop: int) -> list[str]:
    """Units that end a title, as in `base motion in m/s2`."""
    titles = (line for line in text.lines[:stop] if not re.search(_ABOUT_A_FIGURE, line, re.IGNORECASE))
    matches = (re.search(_LAST_WORDS, line, re.IGNORECASE) for line in titles)
    return [unit for match in matches if match and (unit := acceleration_unit(match[1]))]


def _unit_words(text: Text, stop: int) -> Iterator[str]:
    for line in text.lines[:stop]:
        for match in re.finditer(_UNIT_PHRASE, line, re.IGNORECASE):
            # "Peak acceleration (g): 0.3" says nothing about the unit of the data.
            if not re.search(r"(peak|max\w*\.?|最大)\s*(\w+\s+)?$", line[: match.start()], re.IGNORECASE):
                is_unit = match[0].lower().startswith("unit")
                yield re.sub(r"^0?\.(0*)1\s*[gG]\b", r"g/10\1", match[1]) if is_unit else match[1]
