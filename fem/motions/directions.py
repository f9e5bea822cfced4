"""What a component's name says about its direction."""

import re

_VERTICAL = r"up|down|(up|down)wards?|dwn|u-?d[12]?|v|ver|vrt|vert|vertical|z|[bceh][ghln]z"
_HORIZONTAL = r"n-?s[12]?|e-?w[12]?|f[np]|h[12]|hor|horizontal|north|east|[bceh][ghln][en12]|\d{2,3}|deg"


def is_vertical(name: str) -> bool:
    """Whether the name is one that networks give to a vertical component."""
    return _has_word(name, _VERTICAL) or "上下" in name or "鉛直" in name


def is_downward(name: str) -> bool:
    """Whether the name says that positive values point down. `Up-Down` and `down-hole` do not."""
    return _has_word(name, r"down(?!.?hole)|downwards?|dwn") and not _has_word(name, "up")


def is_horizontal(name: str) -> bool:
    """Whether the name is a bearing or the like. A name may be neither horizontal nor vertical."""
    return not is_vertical(name) and (_has_word(name, _HORIZONTAL) or bool(re.search("南北|東西|水平", name)))


def direction_in(title: str) -> str | None:
    """The direction in a title or file name such as `TAK-090` or `Hachinohe_NS`."""
    bearing = re.search(r"(?<=[A-Z\d]-)(\d{3}|UP|DWN|DOWN)$", title)
    found = bearing or re.search(r"(?<![A-Za-z])(NS|EW|UD)(?![A-Za-z])", title)
    return found[0] if found else None


def _has_word(name: str, words: str) -> bool:
    return re.search(rf"(?<![a-z\d])({words})(?![a-z\d])", name.lower()) is not None
