"""Keys that a model states, but that nothing in it reads. A run and `check` name each one, and say why."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fem.model.base import Table
from fem.model.curtailed import curtailed_keys
from fem.model.cycles import has_cycles
from fem.model.loads import GodaLoad, GodaWave, LineLoad, PressureLoad, SeismicLoad, WaveLoad
from fem.model.materials import JointLaw, Material
from fem.model.model import Model
from fem.model.plan import additions, complete, construction_stages, plan
from fem.model.sections import Breakwater, CaissonWorks, QuayWall, Seabed
from fem.model.sheet_pile_wall import SheetPileWall
from fem.model.site import SITE_STAGE, Site
from fem.model.soil_curve import CURVE_KEYS
from fem.model.stages import BuildingStage, DynamicStage, Stage, StaticStage

_COHESION_KEYS = ("cohesion", "undrained_strength", "strength_gradient", "strength_level")
_YIELD_KEYS = ("dilation_angle", "tensile_strength")
_SLIP_KEYS = (
    "cohesion",
    "residual_friction",
    "residual_friction_angle",
    "residual_cohesion",
    "weakening",
    "heals",
)
_SATURATED_KEYS = ("saturated_density", "saturated_unit_weight")
_LASTING_STAGES = ("static", "dynamic", "consolidation")
_GODA_TIME_KEYS = ("shape", "history", "waves", "seed", "pulse_duration")


class _Unused(NamedTuple):
    """A dotted key, and the reason why it has no effect."""

    key: str
    reason: str


def unused_keys(model: Model) -> list[str]:
    """Warnings for the stated keys that have no effect, and then for those that act only in part.

    Keys with the same reason share one warning.

    Args:
        model: as the user wrote it, not expanded, so that the keys have the names that the user knows.
    """
    general = model.expanded()
    reasons: dict[str, str] = {}
    for key, reason in _find(model, general):
        reasons.setdefault(key, reason)
    warnings = []
    for reason in dict.fromkeys(reasons.values()):
        keys = [key for key in reasons if reasons[key] == reason]
        verb = "has" if len(keys) == 1 else "have"
        warnings.append(f"{', '.join(keys)}: {verb} no effect, as {reason}")
    return [*warnings, *curtailed_keys(general)]


def _find(model: Model, general: Model) -> Iterator[_Unused]:
    """Go through the tables of `model`. The `general` model that it expands to says what will be run."""
    for name, material in model.materials.items():
        yield from _in_material(name, material, general)
    for name, joint in model.joints.items():
        # A drawing may have divided the joint, or the regions on its sides.
        yield from _in_joint(
            f"joints.{name}", joint, getattr(general.joints.get(name), "between", None), general
        )
    for stage in model.stages:
        yield from _in_stage(stage, general)
    yield from _in_water(model, general)
    yield from _in_mesh(model, general)
    if model.limits and _lacks_stage(general, *_LASTING_STAGES):
        yield _Unused("limits", "only a static, dynamic or consolidation stage moves the structure")
    if model.criteria and _lacks_stage(general, *_LASTING_STAGES):
        yield _Unused("criteria", "only a static, dynamic or consolidation stage moves the structure")
    if model.quay_wall:
        yield from _in_caisson_works("quay_wall", model.quay_wall, model, general)
        yield from _in_quay_wall(model.quay_wall, model, general)
    if model.breakwater:
        yield from _in_caisson_works("breakwater", model.breakwater, model, general)
        yield from _in_breakwater(model.breakwater, model)
    if model.sheet_pile_wall:
        yield from _in_sheet_pile_wall(model.sheet_pile_wall, model, general)
    if not any(material.is_porous for material in _materials_of(general)):
        for name, plate in model.plates.items():
            yield from _stated(f"plates.{name}", plate, ("permeable",), "no material is porous")
    if model.seabed:
        yield from _in_seabed(model.seabed, model)
    if model.site:
        yield from _in_site(model.site, model, general)


def _stated(place: str, table: Table, keys: tuple[str, ...], reason: str) -> Iterator[_Unused]:
    """Those of the keys that the table states. A default of zero or false, written out, asks for nothing."""
    for key in keys:
        value = getattr(table, key)
        is_nothing = value is None or (not value and value == type(table).model_fields[key].default)
        if key in table.model_fields_set and not is_nothing:
            yield _Unused(f"{place}.{key}", reason)


def _lacks_stage(general: Model, *types: str) -> bool:
    """Whether no stage is of these types. A model with no stages yet is only being drawn, and lacks none."""
    return bool(general.stages) and not any(stage.type in types for stage in general.stages)


def _accelerates(general: Model) -> bool:
    is_tilted = any(isinstance(load, SeismicLoad) for stage in general.stages for load in stage.loads)
    is_tilted |= bool(general.pseudo_static)
    return is_tilted or not _lacks_stage(general, "dynamic", "harmonic", "modal")


def _materials_of(general: Model, regions: tuple[str, ...] | None = None) -> list[Material]:
    """The materials of the named regions, or of all."""
    return [general.materials[general.regions[name].material] for name in regions or general.regions]


def _water_level(general: Model) -> float | None:
    return general.water.level if general.water else None


def _is_above_water(general: Model, regions: Iterable[str]) -> bool:
    """Whether there is a water level, and it wets none of these regions. A mesh file's are not known here."""
    water = general.water
    if water is None or water.level is None or general.mesh.file:
        return False
    levels = (
        level for each in (complete(general), *plan(general)) for level in (each.level, each.residual_level)
    )
    highest = max(level for level in levels if level is not None)
    return all(y >= highest for name in regions for _, y in general.regions[name].polygon or ())


def _in_material(name: str, material: Material, general: Model) -> Iterator[_Unused]:
    place = f"materials.{name}"
    regions = {key for key, region in general.regions.items() if region.material == name}
    if not regions:
        yield _Unused(place, "no region is made of this material")
        return
    yield from _in_sand(place, material, general)
    yield from _in_strength(place, material, general)
    if _is_above_water(general, regions):
        keys = (*_SATURATED_KEYS, "porosity", "permeability", "fluid_bulk_modulus")
        yield from _stated(place, material, keys, "the material lies wholly above the water")
    yield from _in_pore_water(place, material, general)
    if not material.stiffness_exponent:
        yield from _stated(place, material, ("reference_pressure",), "there is no stiffness_exponent")
    if _lacks_stage(general, "dynamic", "consolidation"):
        yield from _stated(place, material, CURVE_KEYS, "only dynamic and consolidation stages use the curve")
    if _lacks_stage(general, "dynamic", "harmonic"):
        yield from _stated(place, material, ("damping",), "no stage is dynamic or harmonic")
    statics = [stage for stage in general.stages if isinstance(stage, StaticStage)]
    if general.stages and not (statics and statics[0].initial_stress == "k0"):
        yield from _stated(place, material, ("at_rest_coefficient",), 'no stage has initial_stress = "k0"')
    elif regions <= {
        region for stage in general.stages if stage not in statics[:1] for region in additions(stage)
    }:
        reason = 'the material is added after the stage with initial_stress = "k0"'
        yield from _stated(place, material, ("at_rest_coefficient",), reason)


def _in_sand(place: str, material: Material, general: Model) -> Iterator[_Unused]:
    if material.model != "pm4sand":
        is_shaken = any(getattr(stage, "motion", None) for stage in general.stages)
        if not material.is_porous or (general.stages and not is_shaken):
            reason = "the hand check of liquefaction needs a porous material and a stage with a motion"
            yield from _stated(place, material, ("blow_count", "relative_density"), reason)
    elif general.stages and not any(map(has_cycles, general.stages)):
        reason = "sand follows Mohr-Coulomb until a dynamic stage, or a consolidation stage under waves"
        yield from _stated(place, material, ("model", "contraction_rate", "cyclic_strength"), reason)


def _in_strength(place: str, material: Material, general: Model) -> Iterator[_Unused]:
    if not material.yields:
        reason = 'the material is elastic; give it model = "mohr-coulomb" to let it yield'
        yield from _stated(place, material, _YIELD_KEYS, reason)
        # The hand methods read an elastic material's strength: a slip circle all of it, a wedge its friction.
        if _lacks_stage(general, "safety") and not general.pseudo_static:
            yield from _stated(place, material, _COHESION_KEYS, reason)
            if not general.structure:
                yield from _stated(place, material, ("friction_angle",), reason)
    elif _lacks_stage(general, *_LASTING_STAGES, "safety"):
        keys = ("model", "friction_angle", *_COHESION_KEYS, *_YIELD_KEYS)
        yield from _stated(place, material, keys, "soil stays elastic in harmonic and modal stages")
    if not material.strength_gradient:
        yield from _stated(place, material, ("strength_level",), "there is no strength_gradient")
    if not (material.shear_strength or material.strength_gradient):
        yield from _stated(place, material, ("tensile_strength",), "soil with no cohesion bears no tension")


def _in_pore_water(place: str, material: Material, general: Model) -> Iterator[_Unused]:
    is_undrained = any(getattr(stage, "drainage", None) == "undrained" for stage in general.stages)
    if general.stages and not is_undrained:
        yield from _stated(place, material, ("free_draining",), 'no stage has drainage = "undrained"')
    if not material.is_porous:
        yield from _stated(place, material, ("fluid_bulk_modulus",), "the material has no porosity")
    elif _lacks_stage(general, "dynamic", "consolidation", "harmonic", "modal") and not is_undrained:
        yield from _stated(place, material, ("fluid_bulk_modulus",), "static stages are drained")
    if not material.is_porous and _water_level(general) is None:
        reason = "there is no water level, and the material has no porosity"
        yield from _stated(place, material, _SATURATED_KEYS, reason)


def _in_joint(
    place: str, law: JointLaw, regions: tuple[str, ...] | None, general: Model
) -> Iterator[_Unused]:
    """`regions` are those on the joint's two sides, where they are known."""
    if law.residual_coefficient == law.static_coefficient and law.cohesion_after_slip == law.cohesion:
        reason = "the joint has no residual strength below its static one"
        yield from _stated(place, law, ("weakening", "heals"), reason)
    if _lacks_stage(general, *_LASTING_STAGES, "safety"):
        yield from _stated(place, law, _SLIP_KEYS, "joints stay stuck in harmonic and modal stages")
    if not any(material.is_porous for material in _materials_of(general, regions)):
        yield from _stated(place, law, ("drained",), "neither side of the joint is porous")


def _in_stage(stage: Stage, general: Model) -> Iterator[_Unused]:
    place = f"stages.{stage.name}"
    materials = _materials_of(general)
    is_static = isinstance(stage, StaticStage)
    members_yield = general.anchors or any(plate.plastic_moment for plate in general.plates.values())
    if hasattr(stage, "tolerance") and not (members_yield or any(material.yields for material in materials)):
        yield from _stated(place, stage, ("tolerance",), "no soil can yield")
    if isinstance(stage, DynamicStage) and not any(material.damping for material in materials):
        yield from _stated(place, stage, ("damping_frequency",), "no material has damping")
    if isinstance(stage, DynamicStage) and not (stage.motion and any(each.blows for each in materials)):
        yield from _stated(place, stage, ("magnitude",), "the hand check needs a motion and a blow_count")
    if isinstance(stage, StaticStage) and stage.initial_stress == "k0" and not general.self_weight:
        yield _Unused(f"{place}.initial_stress", "self_weight is false")
    if isinstance(stage, BuildingStage) and all(
        stage.name != built.name for built in construction_stages(general.stages)
    ):
        yield from _stated(place, stage, ("construction",), "construction ends at the first dynamic stage")
    for number, load in enumerate(stage.loads):
        load_place = f"{place}.loads.{number}"
        if isinstance(load, PressureLoad) and general.supports.get(load.on) in ("fixed", "roller"):
            yield _Unused(f"{load_place}.value", f"it presses straight into the support of edge {load.on}")
        if (
            isinstance(load, PressureLoad) or (isinstance(load, LineLoad) and load.force)
        ) and not _accelerates(general):
            yield from _stated(load_place, load, ("mass",), "nothing accelerates the section")
        if isinstance(load, GodaLoad):
            yield from _in_goda_wave(load_place, load, is_static)
        if isinstance(load, GodaLoad) and not general.joints:
            yield from _stated(load_place, load, ("uplift",), "there is no joint under the structure")
        if isinstance(load, WaveLoad) and is_static and load.standing:
            reason = "a static stage takes the instant of the crest, when a standing wave has no shear"
            keys = ("shear_ratio",) if load.shear_ratio else ("standing",)
            yield from _stated(load_place, load, keys, reason + " and presses as a travelling one does")


def _in_goda_wave(place: str, wave: GodaWave, is_static: bool) -> Iterator[_Unused]:
    if is_static:
        reason = "a static stage takes the design wave at its peak, with no course in time"
        yield from _stated(place, wave, _GODA_TIME_KEYS, reason)
    else:
        reason = "it picks the peak of a static stage; in time, the wave follows its shape"
        yield from _stated(place, wave, ("phase",), reason)
    if wave.shape != "storm":
        yield from _stated(place, wave, ("seed",), 'only shape = "storm" is drawn at random')
    if not wave.seabed_slope and (is_static or wave.shape != "storm"):
        reason = "only a seabed_slope or a storm in time needs it; the design wave is `height`"
        yield from _stated(place, wave, ("significant_height",), reason)


def _in_water(model: Model, general: Model) -> Iterator[_Unused]:
    if model.water is None:
        return
    loads = [load for stage in general.stages for load in stage.loads]
    has_level = _water_level(general) is not None
    has_pores = any(material.is_porous for material in _materials_of(general))
    if not (has_level and general.structure):
        yield from _stated(
            "water", model.water, ("hydrodynamic",), "it needs a water level and a [structure]"
        )
    elif not _accelerates(general):
        yield from _stated("water", model.water, ("hydrodynamic",), "nothing accelerates the structure")
    if not has_pores and _is_above_water(general, general.regions):
        yield from _stated(
            "water", model.water, ("level", "residual_level"), "it lies below the whole section"
        )
    if not has_pores:
        yield from _stated("water", model.water, ("drained",), "no material is porous")
    if not (has_level or has_pores or any(isinstance(load, WaveLoad) for load in loads)):
        yield from _stated("water", model.water, ("density",), "there is no water level, pore water or wave")


def _in_mesh(model: Model, general: Model) -> Iterator[_Unused]:
    if model.mesh.file:
        yield from _stated("mesh", model.mesh, ("cells",), "the file gives the cells")
    for number, refinement in enumerate(model.mesh.refine):
        # A section's own refinement of an edge gives way to the user's, so there a coarse one does count.
        if general is model and model.mesh.size and refinement.size >= model.mesh.size:
            yield _Unused(f"mesh.refine.{number}", f"its size is not below mesh.size, {model.mesh.size:g} m")


def _own_stage_states(model: Model, name: str, key: str) -> bool:
    """Whether one of the user's stages changes this key of the section's stage of the same name."""
    return any(stage.name == name and key in stage.model_fields_set for stage in model.stages)


def _in_caisson_works(place: str, works: CaissonWorks, model: Model, general: Model) -> Iterator[_Unused]:
    if model.water and model.water.level is not None:
        yield from _stated(place, works, ("tide_level",), "water.level takes its place")
    if model.mesh.size:
        yield from _stated(place, works, ("highest_frequency",), "mesh.size takes its place")
    if "bottom" in model.supports:
        yield from _stated(place, works, ("bottom",), "supports.bottom takes its place")
    if "left" in model.supports and "right" in model.supports:
        yield from _stated(place, works, ("sides",), "supports.left and supports.right take its place")
    if "base" in model.joints:
        yield _Unused(f"{place}.base_joint", "joints.base takes its place")
    else:
        yield from _in_joint(f"{place}.base_joint", works.base_joint, general.joints["base"].between, general)
    if works.caisson.base_level >= works.seabed_level:
        yield from _stated(place, works, ("buried_joint",), "the base is not below the seabed")
    for key in ("block_joint", "buried_joint"):
        if law := getattr(works, key):
            yield from _in_joint(f"{place}.{key}", law, None, general)
    mound = works.mound
    if mound and works.caisson.base_level <= works.seabed_level:
        reason = "the mound does not rise above the seabed"
        yield from _stated(f"{place}.mound", mound, ("slope", "back_slope", "lifts"), reason)
    if mound and mound.bottom_level in (None, works.seabed_level):
        reason = "the mound has no bottom_level below the seabed"
        yield from _stated(f"{place}.mound", mound, ("trench_slope",), reason)


def _in_quay_wall(wall: QuayWall, model: Model, general: Model) -> Iterator[_Unused]:
    if model.water and model.water.residual_level is not None:
        yield from _stated("quay_wall", wall, ("residual_level",), "water.residual_level takes its place")
    if _own_stage_states(model, "surcharge", "loads"):
        yield from _stated("quay_wall", wall, ("surcharge",), "stages.surcharge.loads takes its place")
    if "back" in model.joints:
        yield _Unused("quay_wall.back_joint", "joints.back takes its place")
    else:
        yield from _in_joint("quay_wall.back_joint", wall.back_joint, general.joints["back"].between, general)


def _in_sheet_pile_wall(quay: SheetPileWall, model: Model, general: Model) -> Iterator[_Unused]:
    water = model.water
    replaced = {
        "tide_level": ("water.level", water and water.level is not None),
        "residual_level": ("water.residual_level", water and water.residual_level is not None),
        "bottom": ("supports.bottom", "bottom" in model.supports),
        "sides": ("each side's own support", {"left", "right"} <= set(model.supports)),
        "surcharge": ("stages.surcharge.loads", _own_stage_states(model, "surcharge", "loads")),
        "wall": ("plates.wall", "wall" in model.plates),
        "tie": ("anchors.tie", "tie" in model.anchors),
    }
    for key, (other, is_replaced) in replaced.items():
        if is_replaced:
            yield from _stated("sheet_pile_wall", quay, (key,), f"{other} takes its place")
    yield from _in_joint("sheet_pile_wall.wall_joint", quay.wall_joint, None, general)


def _in_breakwater(breakwater: Breakwater, model: Model) -> Iterator[_Unused]:
    if breakwater.schedule and breakwater.caisson.base_level <= breakwater.seabed_level:
        reason = "the mound does not rise above the seabed"
        yield from _stated("breakwater.schedule", breakwater.schedule, ("lift_time", "waiting_time"), reason)
    wave = breakwater.wave
    if wave is None:
        return
    if _own_stage_states(model, "wave", "loads"):
        keys = tuple(GodaWave.model_fields)
        yield from _stated("breakwater.wave", wave, keys, "stages.wave.loads takes the place of this wave")
    yield from _in_goda_wave("breakwater.wave", wave, wave.analysis == "static")
    if wave.analysis == "static":
        yield from _stated("breakwater.wave", wave, ("time_step",), "a static analysis has no time")
    if _own_stage_states(model, "wave", "time_step"):
        yield from _stated("breakwater.wave", wave, ("time_step",), "stages.wave.time_step takes its place")


def _in_seabed(seabed: Seabed, model: Model) -> Iterator[_Unused]:
    if seabed.analysis == "harmonic":
        reason = 'a harmonic analysis gives the steady response; in time, use analysis = "consolidation"'
        yield from _stated("seabed", seabed, ("periods", "time_step"), reason)
    if _own_stage_states(model, "wave", "duration"):
        yield from _stated("seabed", seabed, ("periods",), "stages.wave.duration takes its place")
    if _own_stage_states(model, "wave", "time_step"):
        yield from _stated("seabed", seabed, ("time_step",), "stages.wave.time_step takes its place")
    if _own_stage_states(model, "wave", "loads"):
        keys = ("height", "shear_ratio", "standing")
        yield from _stated("seabed.wave", seabed.wave, keys, "stages.wave.loads takes the place of this wave")


def _in_site(site: Site, model: Model, general: Model) -> Iterator[_Unused]:
    if model.mesh.size:
        yield from _stated("site", site, ("highest_frequency",), "mesh.size takes its place")
    if "bottom" in model.supports:
        yield from _stated("site", site, ("bottom",), "supports.bottom takes its place")
    if model.water and model.water.level is not None:
        yield from _stated("site", site, ("water_level",), "water.level takes its place")
    elif _is_above_water(general, general.regions):
        yield from _stated("site", site, ("water_level",), "it lies below the whole column")
    if not any(material.damping for material in _materials_of(general)):
        yield from _stated("site", site, ("damping_frequency",), "no material has damping")
    for key in ("motion", "vertical_motion", "time_step", "damping_frequency"):
        if _own_stage_states(model, SITE_STAGE, key):
            yield from _stated("site", site, (key,), f"stages.{SITE_STAGE}.{key} takes its place")
