"""Degrees of damage, and the bounds that they put on a stage."""

from collections.abc import Sequence
from itertools import pairwise

from pydantic import Field

from fem.model.base import KeyFault, Name
from fem.model.parts import Bounds, Limits


class Criterion(Bounds):
    """A degree of damage: the largest movements that it covers, either way, since construction."""

    name: Name
    """Such as "II, repairable"."""
    source: str = Field(default="", max_length=1000, strict=True)
    """Where the bounds come from, and whether they have been checked. It is printed with them."""


def check_order(criteria: Sequence[Criterion]) -> None:
    """Each degree must cover all that the one before does, and more, or "the first that is met" misleads."""
    names = [criterion.name for criterion in criteria]
    for name in names:
        if names.count(name) > 1:
            raise KeyFault(f"criteria.{name}.name", "is used twice")
    if criteria and not criteria[0].bounds:
        raise KeyFault(f"criteria.{names[0]}", "has no bound; only the last of several may have none")
    for lighter, heavier in pairwise(criteria):
        place = f"criteria.{heavier.name}"
        advice = "list the degrees from the least damage to the most"
        for key, bound in heavier.bounds.items():
            if key not in lighter.bounds:
                raise KeyFault(
                    f"{place}.{key}", f"is out of order: '{lighter.name}' has no such bound; {advice}"
                )
            if bound < lighter.bounds[key]:
                raise KeyFault(
                    f"{place}.{key}",
                    f"is out of order: {bound:g} is below the {lighter.bounds[key]:g} of '{lighter.name}'; "
                    f"{advice}",
                )
        if heavier.bounds == lighter.bounds:
            raise KeyFault(place, f"has the same bounds as '{lighter.name}', so it could never be reached")


def stage_bounds(
    limits: Limits | None, criteria: Sequence[Criterion], allowed: str | None
) -> dict[str, float]:
    """What a stage must meet: the model's limits, and the bounds of the degree that it is `allowed`."""
    bounds = limits.bounds if limits else {}
    for criterion in criteria:
        if criterion.name == allowed:
            bounds |= {key: min(bound, bounds.get(key, bound)) for key, bound in criterion.bounds.items()}
    return bounds
