"""What a section stands for: the plain data of a general model."""

import math
from typing import Any

from fem.constants import GRAVITY, WATER_DENSITY
from fem.model.base import KeyFault, plain
from fem.model.checks import require_name
from fem.model.materials import Material
from fem.model.sections import Breakwater, CaissonWorks, DesignWave, QuayWall, Seabed
from fem.model.tables import ModelTables
from fem.waves.linear import wave_number
from meshes import sections

Data = dict[str, Any]

_CELLS_PER_SHEAR_WAVE = 5
_CELLS_UP_THE_WALL = 14
_CELLS_UNDER_THE_WALL = 8
_CELLS_ALONG_A_SLOPE = 10
_COHESIVE = 0.05  # cohesion over (unit weight x height), above which a slope fails deep down


def expand(model: ModelTables, key: str) -> Data:
    """The model's data, with the section under `key` replaced by tables that the user's own override."""
    section = getattr(model, key)
    try:
        made = _seabed(model, section) if isinstance(section, Seabed) else _caisson_works(model, section)
    except (KeyFault, sections.DrawingError) as fault:
        raise KeyFault(f"{key}.{fault.key}", fault.reason) from None
    made = plain(made)
    own = plain(model)
    del own[key]
    merged: Data = own | {name: table | own.get(name, {}) for name, table in made.items() if name != "stages"}
    refined = {refinement.on for refinement in model.mesh.refine}
    merged["mesh"]["refine"] = plain(model.mesh.refine) + [
        refinement for refinement in made["mesh"]["refine"] if refinement["on"] not in refined
    ]
    merged["stages"] = _merge_stages(made["stages"], own.get("stages", []))
    return merged


def _merge_stages(made: list[Data], own: list[Data]) -> list[Data]:
    """The section's stages, then the user's. One of the same name and type changes the section's in place."""
    unchanged = {(stage["name"], stage["type"]): stage for stage in made}
    later = []
    for stage in own:
        if (same := unchanged.pop((stage["name"], stage["type"]), None)) is None:
            later.append(stage)
        else:
            same.update(stage)
    return made + later


def _material(model: ModelTables, key: str, name: str) -> Material:
    require_name(f"{key}.material", name, model.materials, "material")
    return model.materials[name]


def _seabed(model: ModelTables, seabed: Seabed) -> Data:
    wave = seabed.wave
    soils = [
        _material(model, f"layers.{number}", layer.material) for number, layer in enumerate(seabed.layers)
    ]
    density = model.water.density if model.water else WATER_DENSITY
    skins = [_boundary_layer(soil, wave.period, density) for soil in soils]
    thicknesses = [layer.thickness for layer in seabed.layers]
    wavelength = 2 * math.pi / wave_number(wave.period, wave.depth)
    bed = sections.draw_seabed(wavelength, thicknesses, skins, model.mesh.size)
    in_time = {"duration": seabed.periods * wave.period, "time_step": seabed.time_step}
    timing = {"period": wave.period} if seabed.analysis == "harmonic" else in_time
    load = {"type": "wave", "on": "top", **plain(wave)}
    stages = [{"name": "wave", "type": seabed.analysis, **timing, "loads": [load]}]
    bottom = sum(thicknesses)
    depths = {"surface": 0.0, "boundary-layer": skins[0], "middle": bottom / 2, "base": bottom}
    return {
        "regions": {
            name: {"material": layer.material, "polygon": polygon}
            for (name, polygon), layer in zip(bed.regions.items(), seabed.layers, strict=True)
        },
        "edges": bed.edges,
        "mesh": {"size": bed.size, "refine": [{"on": on, "size": size} for on, size in bed.refine.items()]},
        "supports": {"bottom": "fixed", "left": "periodic", "right": "periodic"},
        "water": {
            "level": wave.depth if model.self_weight else None,
            "drained": ["top"] if soils[0].is_porous else [],
        },
        "probes": {name: {"at": [0.0, 0.0 - depth]} for name, depth in depths.items() if depth <= bottom},
        "stages": [{"name": "gravity", "type": "static"}, *stages] if model.self_weight else stages,
    }


def _boundary_layer(soil: Material, period: float, water_density: float) -> float:
    """sqrt(c_v / omega), with c_v = k / (rho_w g (n/K_f + 1/M)) and M the constrained modulus."""
    if soil.porosity is None or soil.permeability is None:
        return math.inf
    constrained = 2 * soil.rigidity * (1 - soil.poisson) / (1 - 2 * soil.poisson)
    storage = soil.porosity / soil.fluid_bulk_modulus + 1 / constrained
    return math.sqrt(soil.permeability / (water_density * GRAVITY * storage) * period / (2 * math.pi))


def _caisson_works(model: ModelTables, works: CaissonWorks) -> Data:
    materials = _materials_of_parts(model, works)
    residual_level = works.residual_level if isinstance(works, QuayWall) else None
    water = plain({"level": works.tide_level, "residual_level": residual_level}) | plain(model.water or {})
    if residual_level is not None and "level" not in water:
        raise KeyFault("residual_level", "needs a tide_level")
    drawing = _drawing(works, tuple(water[key] for key in ("residual_level", "level") if key in water))
    section = sections.draw_caisson_section(drawing)
    heel = (drawing.width, drawing.base_level)
    sea_level = water.get("level")
    if sea_level is None and any(model.materials[name].is_porous for name in materials.values()):
        # With no level at all, porous soil would count as saturated throughout.
        water["level"] = works.layers[-1].bottom_level
    data: Data = {
        "regions": {
            name: {"material": materials[section.parts[name]], "polygon": polygon}
            for name, polygon in section.regions.items()
        },
        "edges": {"wall-base": [(0.0, drawing.base_level), heel]},
        "joints": {"base": {"between": ["caisson", *section.under], **plain(works.base_joint)}},
        "mesh": _meshing(model, works, [model.materials[name] for name in materials.values()]),
        "supports": {"bottom": works.bottom, "left": works.sides, "right": works.sides},
        "water": water or None,
        "structure": {"region": "caisson"},
        "probes": {
            "crown": {"at": (0.0, drawing.crown_level), "region": "caisson"},
            "foundation": {"at": (drawing.width / 2, drawing.base_level), "region": section.under[0]},
        },
        "stages": [{"name": "ground", "type": "static"}]
        + [{"name": step, "type": "static", "add": regions} for step, regions in section.steps.items()],
    }
    _refine_slopes(data, model, works)
    if isinstance(works, QuayWall):
        _add_apron(data, works, section)
    if isinstance(works, Breakwater) and works.wave:
        data["stages"].append(_wave_stage(works, works.wave, sea_level))
    return data


def _materials_of_parts(model: ModelTables, works: CaissonWorks) -> dict[str, str]:
    materials = {}
    for part in ("caisson", "mound", "backing", "fill"):
        if table := getattr(works, part, None):
            _material(model, part, table.material)
            materials[part] = table.material
    for number, layer in enumerate(works.layers):
        _material(model, f"layers.{number}", layer.material)
        materials[f"layer-{number + 1}"] = layer.material
    base = works.layers[-1].material
    if model.supports.get("bottom", works.bottom) == "absorbing" and model.materials[base].yields:
        raise KeyFault(
            f"layers.{len(works.layers) - 1}.material",
            f"'{base}' yields, but an absorbing bottom stands for elastic ground that goes on below; "
            'add an elastic base layer, or set bottom = "fixed"',
        )
    return materials


def _drawing(works: CaissonWorks, water_levels: tuple[float, ...]) -> sections.CaissonDrawing:
    mound = works.mound
    return sections.CaissonDrawing(
        width=works.caisson.width,
        base_level=works.caisson.base_level,
        crown_level=works.caisson.crown_level,
        seabed_level=works.seabed_level,
        layer_bottoms=tuple(layer.bottom_level for layer in works.layers),
        mound=None
        if mound is None
        else sections.Mound(
            bottom_level=works.seabed_level if mound.bottom_level is None else mound.bottom_level,
            front_berm=mound.front_berm,
            back_berm=mound.back_berm,
            front_slope=mound.slope,
            back_slope=mound.slope if mound.back_slope is None else mound.back_slope,
            trench_slope=mound.trench_slope,
        ),
        backfill=_backfill(works) if isinstance(works, QuayWall) else None,
        water_levels=water_levels,
        front_width=works.front_width,
        back_width=works.back_width,
    )


def _apron_level(wall: QuayWall) -> float:
    return wall.caisson.crown_level if wall.fill.level is None else wall.fill.level


def _backfill(wall: QuayWall) -> sections.Backfill:
    level = _apron_level(wall)
    backing = wall.backing
    if backing is None:
        return sections.Backfill(level, wall.fill.lifts)
    top = level if backing.top_level is None else backing.top_level
    return sections.Backfill(level, wall.fill.lifts, top, backing.top_width, backing.slope)


def _meshing(model: ModelTables, works: CaissonWorks, materials: list[Material]) -> Data:
    """Cells fit for the shortest shear wave, and finer at the wall. A stated size scales them all."""
    height = works.caisson.crown_level - works.seabed_level
    slowest = min(math.sqrt(material.rigidity / material.wet_density) for material in materials)
    size = min(slowest / works.highest_frequency / _CELLS_PER_SHEAR_WAVE, height / 4)
    fine = min(size, height / _CELLS_UP_THE_WALL, works.caisson.width / _CELLS_UNDER_THE_WALL)
    scale = (model.mesh.size or size) / size
    edges = ["wall-base", "wall-back"] if isinstance(works, QuayWall) else ["wall-base"]
    return {"size": size, "refine": [{"on": edge, "size": fine * scale} for edge in edges]}


def _refine_slopes(data: Data, model: ModelTables, works: CaissonWorks) -> None:
    """A bare slope with little cohesion slips in a thin sheet, which only small cells can follow."""
    mound = works.mound
    caisson = works.caisson
    rise = caisson.base_level - works.seabed_level
    if mound is None or rise <= 0:
        return
    rubble = model.materials[mound.material]
    if not rubble.yields or rubble.shear_strength > _COHESIVE * rubble.wet_density * GRAVITY * rise:
        return
    slopes = {"mound-front": (-mound.front_berm, -mound.slope)}
    if isinstance(works, Breakwater):
        back_slope = mound.slope if mound.back_slope is None else mound.back_slope
        slopes["mound-back"] = (caisson.width + mound.back_berm, back_slope)
    for name, (shoulder, slope) in slopes.items():
        data["edges"][name] = [(shoulder, caisson.base_level), (shoulder + slope * rise, works.seabed_level)]
        data["mesh"]["refine"].append(
            {"on": name, "size": math.hypot(1, slope) * rise / _CELLS_ALONG_A_SLOPE}
        )


def _add_apron(data: Data, wall: QuayWall, section: sections.CaissonSection) -> None:
    back = wall.caisson.width
    base = wall.caisson.base_level
    level = _apron_level(wall)
    data["edges"]["wall-back"] = [(back, base), (back, level)]
    data["edges"]["apron"] = [(back, level), (section.right, level)]
    data["joints"]["back"] = {"between": ["caisson", *section.behind], **plain(wall.back_joint)}
    behind = section.right - back
    data["probes"]["apron"] = {"at": (back + min(level - base, behind) / 2, level)}
    data["probes"]["inland"] = {"at": (back + 0.9 * behind, level)}
    if wall.surcharge:
        load = {"type": "pressure", "on": "apron", "value": wall.surcharge}
        data["stages"].append({"name": "surcharge", "type": "static", "construction": True, "loads": [load]})


def _wave_stage(breakwater: Breakwater, wave: DesignWave, tide_level: float | None) -> Data:
    base = breakwater.caisson.base_level
    if tide_level is None or tide_level <= base:
        raise KeyFault("tide_level", f"should be given, and above the caisson's base ({base:g}), for a wave")
    load = {key: value for key, value in plain(wave).items() if key not in ("analysis", "time_step")} | {
        "type": "goda",
        "depth": tide_level - breakwater.seabed_level,
        "berm_depth": tide_level - base,
        "berm_width": breakwater.mound.front_berm if breakwater.mound else 0.0,
    }
    if wave.analysis == "static":
        return {"name": "wave", "type": "static", "loads": [load]}
    return {"name": "wave", "type": "dynamic", "time_step": wave.time_step, "loads": [load]}
