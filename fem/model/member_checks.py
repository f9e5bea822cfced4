"""Checks on the names and the use of plates and anchors."""

from collections.abc import Iterator

from fem.model.base import KeyFault, suggest
from fem.model.loads import GodaLoad, LineLoad
from fem.model.plan import complete, plan
from fem.model.tables import ModelTables


def check_members(model: ModelTables) -> None:
    """Raise KeyFault for the first plate or anchor that does not agree with the rest of the model."""
    taken = dict.fromkeys(model.regions, "a region")
    for table, kind, names in (("plates", "a plate", model.plates), ("anchors", "an anchor", model.anchors)):
        for name in names:
            if name in taken:
                raise KeyFault(
                    f"{table}.{name}", f"also names {taken[name]}, and a stage could not tell them apart"
                )
            taken[name] = kind
    for key, name in _plates_named(model):
        if name not in model.plates:
            raise KeyFault(key, f"there is no plate '{name}'; {suggest(name, model.plates)}")
    if model.structure and model.structure.plate:
        _check_wall(model, model.structure.plate)
    _check_bounds(model)


def plate_marks(model: ModelTables) -> list[tuple[float, float]]:
    """The points at which a plate that passes needs a node, because a force acts there."""
    if not model.plates:
        return []
    ends = [anchor.start for anchor in model.anchors.values()]
    ends += [anchor.end for anchor in model.anchors.values() if not anchor.fixed_end]
    loads = [load.at for stage in model.stages for load in stage.loads if isinstance(load, LineLoad)]
    return sorted({*ends, *loads})


def _plates_named(model: ModelTables) -> Iterator[tuple[str, str]]:
    yield from ((f"probes.{name}.plate", probe.plate) for name, probe in model.probes.items() if probe.plate)
    if model.structure and model.structure.plate:
        yield "structure.plate", model.structure.plate


def _check_bounds(model: ModelTables) -> None:
    tables = {"limits": model.limits.bounds} if model.limits else {}
    tables |= {f"criteria.{criterion.name}": criterion.bounds for criterion in model.criteria}
    for place, bounds in tables.items():
        for key in bounds:
            if key.startswith("wall_") and not (model.structure and model.structure.plate):
                raise KeyFault(f"{place}.{key}", "needs a [structure] that is a plate")
            if key == "anchor_force" and not model.anchors:
                raise KeyFault(f"{place}.{key}", "needs an anchor, and the model has none")


def _check_wall(model: ModelTables, name: str) -> None:
    for stage in model.stages:
        if any(isinstance(load, GodaLoad) for load in stage.loads):
            raise KeyFault(f"stages.{stage.name}.loads", "a goda load needs a structure that is a region")
    steps = any(each.residual_level not in (None, each.level) for each in (complete(model), *plan(model)))
    if steps and model.plates[name].permeable:
        raise KeyFault(f"plates.{name}.permeable", "lets the water through, so it holds no residual_level")
