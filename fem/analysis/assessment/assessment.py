"""What an assessment is given, and what it gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from numpy.typing import ArrayLike

from fem.mechanics.state import State
from fem.model import Model, Stage, StaticStage
from fem.model.plan import Configuration
from fem.results.headlines import Headline
from fem.results.stage_summary import StageSummary


@dataclass(frozen=True)
class FinishedStage:
    """A stage that has ended, and all that an assessment may read of it.

    Attributes:
        model: the general model.
        before, after: the states at its start and its end. A static stage that cannot stand has no end.
        datum: the state from which the limits count.
        summaries: of every stage so far, this one too, with what earlier assessments added.
        folder: holds the stage's history and fields.
        rescued: for a safety stage, the static stage that could not stand and whose factor it has found.
        coarser: the summaries of the whole runs on coarser meshes, the coarsest first.
    """

    model: Model
    stage: Stage
    configuration: Configuration
    before: State
    after: State | None
    datum: State
    summaries: Mapping[str, StageSummary]
    folder: Path
    rescued: StaticStage | None = None
    coarser: Sequence[Mapping[str, Any]] = ()

    @property
    def summary(self) -> StageSummary:
        """This stage's own."""
        return self.summaries[self.stage.name]


@dataclass
class Finding:
    """What an assessment found. The runner stores it.

    Attributes:
        values: go in the stage's summary, under the assessment's key.
        headlines: the lines that the terminal and the report print of them.
        beside: further keys of the summary. A table among them adds to one that is there.
        tables: the columns of CSV files for the stage's folder, by the files' names without `.csv`.
    """

    values: dict[str, Any] = field(default_factory=dict)
    headlines: list[Headline] = field(default_factory=list)
    beside: StageSummary = field(default_factory=StageSummary)
    tables: dict[str, Mapping[str, ArrayLike]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


class Assessment(Protocol):
    """Reads a finished stage, and writes nothing itself."""

    key: str

    def assess(self, done: FinishedStage) -> Finding | None:
        """None where it does not apply."""
