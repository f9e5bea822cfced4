"""What a stage needs from the run that it is part of."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fem.errors import AnalysisError
from fem.results.writing import ResultsWriter

# Called with a stage's name, the steps done and the steps in all.
Progress = Callable[[str, int, int], None]


class Unstable(AnalysisError):
    """A static stage found no equilibrium: the section cannot stand."""


@dataclass(frozen=True)
class StageRun:
    """One stage of a run.

    Attributes:
        summary: this stage's part of summary.json.
        frames: whether to store fields in time as well as the last state.
        is_followed: whether a later stage starts from the state that this one leaves.
        threads: two lets a large dynamic stage use a second core.
    """

    name: str
    writer: ResultsWriter
    summary: dict[str, Any]
    progress: Progress
    frames: bool = True
    threads: int = 1
    is_followed: bool = False

    def warn(self, message: str) -> None:
        """Add a warning to the results."""
        text = f"stage {self.name}: {message}"
        if text not in self.writer.summary["warnings"]:
            self.writer.summary["warnings"].append(text)

    def chose(self, key: str, value: object) -> None:
        """Record a value that the model left to the program."""
        self.summary[key] = value
        self.writer.summary["defaults"][f"stages.{self.name}.{key}"] = value
