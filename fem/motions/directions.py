"""What a component's name says about its direction."""

import re

_VERTICAL = r"up|down|(up|down)wards?|dwn|u-?d[12]?|v|ver|vrt|vert|vertical|v[1-3]|z|[bceh][ghln]z"
_HORIZONTAL = (
    r"n-?s[12]?|e-?w[12]?|s-?n|w-?e|f[np]|h[12]|hor|horizontal|north|east|longitudinal|transverse"
    r"|[bceh][ghln][en12]|[ns]\d\d[ew]|\d{2,3}|deg"
)


def is_vertical(name: str) -> bool:
    """Whether the name is one that networks give to a vertical component."""
    return _has_word(name, _VERTICAL) or _is_letter(name, "U") or bool(re.search("上下|鉛直|垂直|竖向", name))


def is_downward(name: str) -> bool:
    """Whether the name says that positive values point down. `Up-Down` and `down-hole` do not."""
    if _is_letter(name, "-[VZ]"):
        return True
    return _has_word(name, r"down(?!.?hole)|downwards?|dwn") and not _has_word(name, "up")


def is_horizontal(name: str) -> bool:
    """Whether the name is a bearing or the like. A name may be neither horizontal nor vertical."""
    if is_vertical(name):
        return False
    is_lettered = _is_letter(name, "[NELT][1-3]?")
    return is_lettered or _has_word(name, _HORIZONTAL) or bool(re.search("南北|東西|水平", name))


def direction_in(title: str) -> str | None:
    """The direction in a title or file name such as `TAK-090` or `Hachinohe_NS`."""
    bearing = re.search(r"(?<=[A-Z\d]-)(\d{3}|UP|DWN|DOWN)$", title)
    found = bearing or re.search(r"(?<![A-Za-z])(NS|EW|UD)(?![A-Za-z])", title)
    return found[0] if found else None


def _is_letter(name: str, letters: str) -> bool:
    """A capital names a direction only if it is the whole name, or all that follows a channel's number."""
    return re.fullmatch(rf"(.*: )?{letters}", name) is not None


def _has_word(name: str, words: str) -> bool:
    return re.search(rf"(?<![a-z\d])({words})(?![a-z\d])", name.lower()) is not None
