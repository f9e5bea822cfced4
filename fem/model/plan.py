"""Which stages build the section, and from where its movement counts."""

from collections.abc import Sequence
from itertools import takewhile

from fem.model.stages import ConsolidationStage, DynamicStage, Stage, StaticStage


def moves(stage: Stage) -> bool:
    """Whether a stage leaves the section somewhere else than it found it."""
    return isinstance(stage, StaticStage | DynamicStage | ConsolidationStage)


def stages_after(stages: Sequence[Stage], name: str | None) -> Sequence[Stage]:
    """The stages that follow the named one; all of them for None."""
    return stages if name is None else stages[[stage.name for stage in stages].index(name) + 1 :]


def construction_stages(stages: Sequence[Stage]) -> Sequence[Stage]:
    """The first static stage, and every stage up to the last that builds, before the first dynamic one."""
    before_shaking = list(takewhile(lambda stage: not isinstance(stage, DynamicStage), stages))
    first = next((stage for stage in stages if moves(stage)), None)
    building = [
        number
        for number, stage in enumerate(before_shaking)
        if isinstance(stage, StaticStage) and (stage is first or stage.add or stage.construction)
    ]
    return stages[: building[-1] + 1] if building else ()


def datum_stage(stages: Sequence[Stage], since: str | None) -> str | None:
    """The stage from whose end movement counts: `since`, or else the last of construction.

    If nothing moves the section after construction, there is none: all movement counts, to be safe.
    """
    if since:
        return since
    built = construction_stages(stages)
    return built[-1].name if built and any(moves(stage) for stage in stages[len(built) :]) else None
