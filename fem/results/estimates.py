"""Reading the estimates of a summary, which a run on one mesh does not have."""

from collections.abc import Mapping, Sequence
from typing import Any

# The keys that lead to a figure in a summary.
Place = Sequence[str]


def look_up(table: Mapping[str, Any], place: Place) -> Any:
    """The value at a place in nested tables, or None."""
    found: Any = table
    for key in place:
        found = found.get(key) if isinstance(found, Mapping) else None
    return found
