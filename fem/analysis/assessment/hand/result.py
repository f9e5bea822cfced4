"""What a hand method found for one stage."""

from dataclasses import dataclass, field
from typing import Any


class NotApplicable(Exception):
    """No rigid-body model fits. The message is a sentence that says why."""


@dataclass
class HandResult:
    """The `rigid` part of a stage's summary.

    Attributes:
        assumptions: sentences for the engineer who checks the result.
        inputs: what was taken from the model, in SI units for each metre of length.
    """

    model: str
    assumptions: list[str] = field(default_factory=list)
    inputs: dict[str, float] = field(default_factory=dict)
    results: dict[str, Any] = field(default_factory=dict)

    def summary(self) -> dict[str, Any]:
        """As summary.json holds it."""
        return {"model": self.model, **self.results, "assumptions": self.assumptions, "inputs": self.inputs}
