"""The tables that a `[quay_wall]` or a `[breakwater]` stands for."""

from fem.model.base import KeyFault, plain
from fem.model.expanding.caisson_mesh import cell_sizes, refine_slopes
from fem.model.expanding.shared import Data, named_material
from fem.model.sections import Breakwater, CaissonWorks, DesignWave, QuayWall
from fem.model.tables import ModelTables
from meshes import sections


def expand_caisson_works(model: ModelTables, works: CaissonWorks) -> Data:
    """The regions, joints, supports, probes and stages of construction."""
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
        "mesh": cell_sizes(model, works, [model.materials[name] for name in materials.values()]),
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
    refine_slopes(data, model, works)
    if isinstance(works, QuayWall):
        _add_apron(data, works, section)
    if isinstance(works, Breakwater) and works.wave:
        data["stages"].append(_wave_stage(works, works.wave, sea_level))
    return data


def _materials_of_parts(model: ModelTables, works: CaissonWorks) -> dict[str, str]:
    materials = {}
    for part in ("caisson", "mound", "backing", "fill"):
        if table := getattr(works, part, None):
            named_material(model, part, table.material)
            materials[part] = table.material
    for number, layer in enumerate(works.layers):
        named_material(model, f"layers.{number}", layer.material)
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
