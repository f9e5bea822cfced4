"""Checks on what the stages build, dig and do to the water."""

from fem.model.base import KeyFault
from fem.model.loads import GodaLoad
from fem.model.plan import additions, plan, removals
from fem.model.stages import BuildingStage, SafetyStage, StaticStage
from fem.model.tables import ModelTables


def check_staging(model: ModelTables) -> None:
    """Raise KeyFault for the first change that cannot be made."""
    _check_additions_and_removals(model)
    _check_what_stands(model)
    _check_water_changes(model)
    _check_drainage(model)


def _check_additions_and_removals(model: ModelTables) -> None:
    added_in: dict[str, str] = {}
    for stage in model.stages:
        for name in additions(stage):
            if name in added_in:
                raise KeyFault(f"stages.{stage.name}.add", f"'{name}' is added twice")
            added_in[name] = stage.name
    absent = {name: f"stage {stage} adds it" for name, stage in added_in.items()}
    for number, stage in enumerate(model.stages):
        key = f"stages.{stage.name}.remove"
        for name in removals(stage):
            if name in absent:
                raise KeyFault(key, f"'{name}' is not there to remove: {absent[name]}")
            if model.structure and name in (model.structure.region, model.structure.plate):
                raise KeyFault(key, f"'{name}' is the structure, whose movement is reported; it must stay")
            if not any(isinstance(earlier, BuildingStage) for earlier in model.stages[:number]):
                raise KeyFault(
                    key, f"'{name}' has no stress to release yet; put a static stage before this one"
                )
            absent[name] = f"stage {stage.name} has removed it"
        for name in additions(stage):
            absent.pop(name, None)


def _check_what_stands(model: ModelTables) -> None:
    for stage, configuration in zip(model.stages, plan(model), strict=True):
        if not configuration.regions:
            cause = "it removes the last" if removals(stage) else "later stages add them all"
            raise KeyFault(f"stages.{stage.name}", f"has no region: {cause}")
        has_goda = any(isinstance(load, GodaLoad) for load in stage.loads)
        if has_goda and model.structure and model.structure.region not in configuration.regions:
            raise KeyFault(
                f"stages.{stage.name}.loads", "a goda load needs the structure, which is added later"
            )


def _check_water_changes(model: ModelTables) -> None:
    for stage in model.stages:
        if not (isinstance(stage, BuildingStage) and stage.water):
            continue
        key = f"stages.{stage.name}.water"
        if model.water is None or model.water.level is None:
            raise KeyFault(key, "changes the water, so the model needs a water.level to start from")
        if stage.water.residual_level is not None and not model.structure:
            raise KeyFault(f"{key}.residual_level", "needs a [structure] to stand behind")


def _check_drainage(model: ModelTables) -> None:
    has_pores = any(model.materials[region.material].is_porous for region in model.regions.values())
    first_static = next((stage for stage in model.stages if isinstance(stage, StaticStage)), None)
    for stage in model.stages:
        if not (isinstance(stage, StaticStage | SafetyStage) and stage.drainage == "undrained"):
            continue
        key = f"stages.{stage.name}.drainage"
        if not has_pores:
            raise KeyFault(key, "no material is porous, so there is no water to hold in; remove this key")
        if stage is first_static and model.self_weight:
            raise KeyFault(
                key, "the first static stage applies the ground's own weight, which has long drained"
            )
