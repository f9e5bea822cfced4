"""A model's dotted key as a study shows it: its value, its unit, and its name in words."""

from dataclasses import dataclass
from typing import Any

from fem.constants import GRAVITY
from fem.model import Model
from fem.model.listing import list_values

PEAK = "peak"

_GROUPS = ("materials", "regions", "joints", "stages", "quay_wall", "breakwater", "sheet_pile_wall")
# SI units that engineers do not use: the size of the one that they do, and its name.
_SHOWN = {
    "m/s2": (GRAVITY, "g"),
    "Pa": (1e3, "kPa"),
    "Pa/m": (1e6, "MPa/m"),
    "N": (1e3, "kN"),
    "N/m": (1e3, "kN/m"),
    "N/m3": (1e3, "kN/m³"),
    "kg/m3": (1.0, "kg/m³"),
}


@dataclass(frozen=True)
class Axis:
    """A key that a study varies. `si_unit` is empty for a plain number."""

    key: str
    si_unit: str = ""

    @classmethod
    def of(cls, key: str, model: Model) -> "Axis":
        """The key, as this model knows it."""
        return cls(key, "m/s2" if key == PEAK else look_up_key(model, key)[1])

    @property
    def words(self) -> str:
        """Such as "caisson width"."""
        if self.key == PEAK:
            return "peak acceleration"
        steps = self.key.split(".")
        return " ".join(steps[1:] if steps[0] in _GROUPS and steps[1:] else steps).replace("_", " ")

    @property
    def size(self) -> float:
        """Of `unit`, in SI."""
        return _SHOWN.get(self.si_unit, (1.0, ""))[0]

    @property
    def unit(self) -> str:
        """The one that engineers use."""
        return _SHOWN.get(self.si_unit, (1.0, self.si_unit))[1]

    @property
    def label(self) -> str:
        """For the axis of a plot."""
        return self.words[:1].upper() + self.words[1:] + (f" ({self.unit})" if self.unit else "")

    def shown(self, value: float) -> str:
        """A value in SI, as text with its unit."""
        return f"{value / self.size:.6g} {self.unit}".strip()


def look_up_key(model: Model, key: str) -> tuple[Any, str]:
    """The value at a dotted key and its SI unit; None and no unit if the model has no value there."""
    for entry in list_values(model):
        name = f"{entry['table']}.{entry['key']}".removeprefix(".")
        if f"{key}.".startswith(f"{name}."):
            value = entry["value"]
            for step in key.removeprefix(name).split(".")[1:]:
                is_item = isinstance(value, list) and step.isdecimal() and int(step) < len(value)
                value = value[int(step)] if is_item else None
            return value, entry["unit"]
    general = model.expanded()
    return (None, "") if general is model else look_up_key(general, key)


def is_number(value: object) -> bool:
    """True and false are not."""
    return isinstance(value, int | float) and not isinstance(value, bool)
