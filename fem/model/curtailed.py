"""Keys that act only in part: a load that outlasts its stage, and a K0 that the soil cannot bear."""

import math
from collections.abc import Iterator

from fem.model.loads import GodaLoad, PlacedLoad
from fem.model.model import Model
from fem.model.stages import ConsolidationStage, DynamicStage, StaticStage

# A duration that was rounded to a few digits cuts nothing off.
_ROUNDING = 1.001


def curtailed_keys(general: Model) -> Iterator[str]:
    """Warnings for an expanded model."""
    for stage in general.stages:
        if isinstance(stage, DynamicStage | ConsolidationStage):
            yield from _loads_cut_short(stage)
        if isinstance(stage, StaticStage) and stage.initial_stress == "k0":
            yield from _unbearable_at_rest(general)


def _loads_cut_short(stage: DynamicStage | ConsolidationStage) -> Iterator[str]:
    duration = stage.duration
    if duration is None:
        return
    for number, load in enumerate(stage.loads):
        place = f"stages.{stage.name}.loads.{number}"
        ending = f"the stage's duration, {duration:g} s, ends"
        if isinstance(load, GodaLoad | PlacedLoad) and load.history:
            last_time = load.history[-1][0]
            if last_time > _ROUNDING * duration and _changes_after(load.history, duration):
                yield f"{place}.history: {ending} before this history does, at {last_time:g} s"
        # The last wave has done its pushing a half period after it starts.
        elif isinstance(load, GodaLoad) and load.waves > 1:
            needed = (load.waves - 0.5) * load.period
            if needed > _ROUNDING * duration:
                yield f"{place}.waves: {ending} before the last of {load.waves} crests, at {needed:g} s"


def _changes_after(history: tuple[tuple[float, float], ...], time: float) -> bool:
    """Whether the factor still changes, from the last point that is not later than `time`."""
    earlier = [factor for when, factor in history if when <= time]
    later = [factor for when, factor in history if when > time]
    return len({*earlier[-1:], *later}) > 1


def _unbearable_at_rest(general: Model) -> Iterator[str]:
    """Soil with no cohesion bears ratios of stress from Rankine's Ka = tan^2(45 - phi/2) to Kp = 1/Ka."""
    for name, soil in general.materials.items():
        stated = soil.at_rest_coefficient
        if stated is None or not soil.yields or soil.shear_strength or soil.strength_gradient:
            continue
        active = math.tan(math.radians(45 - soil.friction / 2)) ** 2
        if not active / _ROUNDING <= stated <= _ROUNDING / active:
            yield (
                f"materials.{name}.at_rest_coefficient: its friction bears only {active:.3g} to "
                f"{1 / active:.3g}, so the soil starts at failure on the nearer bound, and not at {stated:g}"
            )
