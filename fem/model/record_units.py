"""Units as record headers spell them, which is more loosely than a model file may: `CM/SEC/SEC`, `g's`."""

import re
import unicodedata

from fem.constants import GRAVITY

_LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "um": 1e-6, "nm": 1e-9, "in": 0.0254, "ft": 0.3048}
_ACCELERATIONS = {
    "g": GRAVITY,
    "mg": GRAVITY / 1000,
    "%g": GRAVITY / 100,
    "gal": 0.01,
    "mgal": 1e-5,
    **{f"{length}/s2": size for length, size in _LENGTHS.items()},
}
ACCELERATION_UNITS = "g, g/10, gal, m/s2, cm/s2, mm/s2, in/s2 or ft/s2"


def acceleration_unit(text: str) -> str | None:
    """The usual spelling of a unit of acceleration, or None if the text is not one."""
    unit = _usual_spelling(text)
    whole, _ = _whole_and_parts(unit)
    return unit if whole in _ACCELERATIONS else None


def unit_size(unit: str) -> float:
    """The size in m/s2 of a unit that `acceleration_unit` returned."""
    whole, parts = _whole_and_parts(unit)
    return _ACCELERATIONS[whole] / parts


def other_quantity(text: str) -> str | None:
    """`velocity` or `displacement`, if the text is a unit of one of those."""
    unit = _usual_spelling(text)
    if unit in _LENGTHS:
        return "displacement"
    return "velocity" if unit == "kine" or unit.removesuffix("/s") in _LENGTHS else None


def _whole_and_parts(unit: str) -> tuple[str, int]:
    """`g/10` is a g in 10 parts."""
    match = re.fullmatch(r"(.+)/(10{1,6})", unit)
    return (match[1], int(match[2])) if match else (unit, 1)


def _usual_spelling(text: str) -> str:
    # "0.1 gal" is a unit. "0.1 g" is not taken for one: it is more often the peak that a record is scaled to.
    if fraction := re.fullmatch(r"\s*0?\.(0{0,5})1\s*((?:gal|[cm]?m/s).*)", text, re.IGNORECASE):
        return f"{_usual_spelling(fraction[2])}/10{fraction[1]}"
    unit = re.sub(
        r"[\s^·.()]|(?<=[ms])\s*\*\*?(?=\s*[-\ds])",
        "",
        unicodedata.normalize("NFKC", text).lower().replace("−", "-"),
    )
    unit = re.sub(r"sec(ond)?s?", "s", unit).replace("inch", "in").replace("ガル", "gal")
    unit = re.sub(r"met(er|re)s?", "m", unit).replace("gravity", "g")
    unit = re.sub(r"(/s/s|/ss|s-2)$", "/s2", unit)
    return re.sub(r"^(g|gal)['’]?s$", r"\1", unit)
