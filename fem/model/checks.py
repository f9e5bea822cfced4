"""Checks across the tables of a general model. Shapes are checked where they are meshed."""

import math
import unicodedata
from collections.abc import Collection, Iterator

from fem.constants import WATER_DENSITY
from fem.model.base import KeyFault, suggest
from fem.model.loads import GodaLoad, LineLoad, Load, PressureLoad, WaveLoad
from fem.model.member_checks import check_members
from fem.model.plan import additions, moves, removals, stages_after
from fem.model.stages import ConsolidationStage, DynamicStage, SafetyStage, StaticStage
from fem.model.staging_checks import check_staging
from fem.model.tables import ModelTables
from fem.waves.linear import wave_number

OUTLINE_EDGES = ("left", "right", "bottom", "top")
_PLACES_OF_SUPPORT = {
    "periodic": ("left", "right"),
    "free-field": ("left", "right"),
    "absorbing": ("bottom",),
}
_WAVELENGTH_TOLERANCE = 1e-3


def check_model(model: ModelTables) -> None:
    """Raise KeyFault for the first key that does not agree with the rest of the model."""
    _check_regions(model)
    _check_names(model)
    check_members(model)
    _check_supports(model)
    _check_water(model)
    _check_stage_order(model)
    check_staging(model)
    _check_loads(model)
    if model.limits and not model.structure:
        raise KeyFault("limits", "apply to the structure; name its region or plate in [structure]")
    if model.limits and (since := model.limits.since):
        require_name("limits.since", since, [stage.name for stage in model.stages], "stage")
        if not any(moves(stage) for stage in stages_after(model.stages, since)):
            raise KeyFault(
                "limits.since", f"no stage after '{since}' moves the section, so nothing would be judged"
            )


def require_name(key: str, name: str, names: Collection[str], kind: str) -> None:
    """Refuse a name that is not among `names`, and list those."""
    if name not in names:
        raise KeyFault(key, f"there is no {kind} '{name}'; {suggest(name, names)}")


def _loads(model: ModelTables) -> Iterator[tuple[str, Load]]:
    for stage in model.stages:
        for number, load in enumerate(stage.loads):
            yield f"stages.{stage.name}.loads.{number}", load


def _check_regions(model: ModelTables) -> None:
    if not model.regions:
        raise KeyFault(
            "regions",
            "is missing; give regions, or a [quay_wall], [breakwater], [sheet_pile_wall], [seabed] or [site]",
        )
    if model.mesh.size is None and model.mesh.file is None:
        raise KeyFault("mesh.size", "is missing; give the size of the cells, or a mesh.file")
    for name, region in model.regions.items():
        if model.mesh.file and region.polygon:
            raise KeyFault(
                f"regions.{name}.polygon", "cannot go with mesh.file, whose groups are the regions"
            )
        if not model.mesh.file and not region.polygon:
            raise KeyFault(f"regions.{name}.polygon", "is missing; give the corners as [[x, y], ...]")
    for name in model.edges:
        if name in OUTLINE_EDGES and not model.mesh.file:
            raise KeyFault(f"edges.{name}", f"already names the {name} of the outline; choose another name")


def _check_names(model: ModelTables) -> None:
    for name, region in model.regions.items():
        require_name(f"regions.{name}.material", region.material, model.materials, "material")
    for key, name in _regions_named(model):
        require_name(key, name, model.regions, "region")
    parts = [*model.regions, *model.plates, *model.anchors]
    kind = "region" if len(parts) == len(model.regions) else "region, plate or anchor"
    for stage in model.stages:
        for key, names in (("add", additions(stage)), ("remove", removals(stage))):
            for name in names:
                require_name(f"stages.{stage.name}.{key}", name, parts, kind)
    if not model.mesh.file:
        for key, name in _edges_named(model):
            require_name(key, name, (*OUTLINE_EDGES, *model.edges), "edge")


def _regions_named(model: ModelTables) -> Iterator[tuple[str, str]]:
    for name, joint in model.joints.items():
        yield from ((f"joints.{name}.between", region) for region in joint.between or ())
    yield from (
        (f"probes.{name}.region", probe.region) for name, probe in model.probes.items() if probe.region
    )
    if model.structure and model.structure.region:
        yield "structure.region", model.structure.region
        yield from (("structure.includes", region) for region in model.structure.includes)
    for key, load in _loads(model):
        if isinstance(load, LineLoad) and load.region:
            yield f"{key}.region", load.region


def _edges_named(model: ModelTables) -> Iterator[tuple[str, str]]:
    yield from ((f"supports.{edge}", edge) for edge in model.supports)
    yield from ((f"joints.{name}.along", joint.along) for name, joint in model.joints.items() if joint.along)
    yield from ((f"plates.{name}.along", plate.along) for name, plate in model.plates.items())
    yield from (
        (f"mesh.refine.{number}.on", one.on) for number, one in enumerate(model.mesh.refine) if one.on
    )
    if model.water:
        yield from (("water.drained", edge) for edge in model.water.drained)
    for key, load in _loads(model):
        if isinstance(load, PressureLoad | WaveLoad):
            yield f"{key}.on", load.on


def _check_supports(model: ModelTables) -> None:
    for edge, support in model.supports.items():
        places = _PLACES_OF_SUPPORT.get(support, (edge,))
        if edge not in places:
            raise KeyFault(f"supports.{edge}", f'"{support}" is valid only on {" and ".join(places)}')
    for side, other in (("left", "right"), ("right", "left")):
        if model.supports.get(side) == "periodic" and model.supports.get(other) != "periodic":
            raise KeyFault(f"supports.{other}", f'should be "periodic", as {side} is')


def _check_water(model: ModelTables) -> None:
    water = model.water
    for name, material in model.materials.items():
        pore_water = (material.porosity or 0.0) * (water.density if water else WATER_DENSITY)
        if material.wet_density <= pore_water:
            raise KeyFault(
                f"materials.{name}",
                f"its density or unit_weight gives {material.wet_density:.4g} kg/m3, but its pore water "
                f'alone has {pore_water:.4g}. A bare number is SI: write "2 t/m3" or "20 kN/m3"',
            )
    if water is None:
        return
    if water.residual_level is not None and (water.level is None or not model.structure):
        raise KeyFault("water.residual_level", "needs water.level, and a [structure] to stand behind")
    if water.level is not None:
        lower = water.level if water.residual_level is None else min(water.level, water.residual_level)
        _check_submerged_soil(model, lower)


def _check_submerged_soil(model: ModelTables, level: float) -> None:
    for name, region in model.regions.items():
        soil = model.materials[region.material]
        if (
            soil.yields
            and soil.friction
            and not soil.is_porous
            and any(y < level for _, y in region.polygon or ())
        ):
            raise KeyFault(
                f"materials.{region.material}.porosity",
                f"is missing; region '{name}' is under water, where soil with friction needs porosity and "
                "permeability, or it would draw strength from total stress",
            )


def _check_stage_order(model: ModelTables) -> None:
    folders: set[str] = set()
    after_static = False
    for stage in model.stages:
        key = f"stages.{stage.name}"
        folder = unicodedata.normalize("NFC", stage.name).casefold()
        if folder in folders:
            raise KeyFault(f"{key}.name", "is used twice; stage names should differ in more than case")
        folders.add(folder)
        is_periodic = model.supports.get("left") == "periodic"
        if isinstance(stage, DynamicStage) and stage.site_response and not (stage.motion and is_periodic):
            raise KeyFault(f"{key}.site_response", "needs a horizontal motion, and periodic sides")
        needs_weight = isinstance(stage, DynamicStage | ConsolidationStage | SafetyStage)
        if needs_weight and model.self_weight and not after_static:
            raise KeyFault(key, "needs a static stage before it to apply the weight, or self_weight = false")
        if isinstance(stage, StaticStage):
            if after_static and stage.initial_stress == "k0":
                raise KeyFault(f"{key}.initial_stress", '"k0" is valid only in the first static stage')
            after_static = True


def _check_loads(model: ModelTables) -> None:
    across = [x for region in model.regions.values() for x, _ in region.polygon or ()]
    for key, load in _loads(model):
        if isinstance(load, GodaLoad) and not (
            model.structure and model.water and model.water.level is not None
        ):
            raise KeyFault(key, "a goda load needs a [structure] and a water.level")
        if isinstance(load, WaveLoad) and across and model.supports.get("left") == "periodic":
            _check_wave_fits(key, load, max(across) - min(across))


def _check_wave_fits(key: str, wave: WaveLoad, width: float) -> None:
    length = 2 * math.pi / wave_number(wave.period, wave.depth)
    fitting = max(1, round(width / length)) * length
    if abs(width - fitting) > _WAVELENGTH_TOLERANCE * fitting:
        raise KeyFault(
            key,
            f"the wave length, {length:.6g} m, does not fit periodic sides {width:.6g} m apart; "
            f"make the width a whole number of wave lengths, such as {fitting:.6g} m",
        )
