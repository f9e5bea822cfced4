"""What a stage needs from the run that it is part of."""

from collections.abc import Callable
from dataclasses import dataclass, field

from fem.cache import Cache
from fem.errors import AnalysisError
from fem.model.plan import Configuration
from fem.results.stage_summary import StageSummary
from fem.results.writing import ResultsWriter

# Called with a stage's name, the steps done and the steps in all.
Progress = Callable[[str, int, int], None]


class Unstable(AnalysisError):
    """A static stage found no equilibrium: the section cannot stand."""


@dataclass(frozen=True)
class Options:
    """How a run does its stages. None of this changes a result.

    Attributes:
        frames: whether to store fields in time as well as the last state.
        threads: two lets a large dynamic stage use a second core.
        cache: the factors that stages may share.
    """

    progress: Progress = lambda *_: None
    frames: bool = True
    threads: int = 1
    cache: Cache = field(default_factory=Cache)


@dataclass(frozen=True)
class StageRun:
    """One stage of a run.

    Attributes:
        configuration: what the plan has standing in it.
        summary: its part of summary.json.
    """

    name: str
    configuration: Configuration
    writer: ResultsWriter
    summary: StageSummary
    options: Options

    def warn(self, message: str) -> None:
        """Add a warning to the results."""
        text = f"stage {self.name}: {message}"
        if text not in self.writer.summary["warnings"]:
            self.writer.summary["warnings"].append(text)

    def chose(self, values: StageSummary) -> None:
        """Record values that the model left to the program."""
        self.summary.update(values)
        for key, value in values.items():
            self.writer.summary["defaults"][f"stages.{self.name}.{key}"] = value
