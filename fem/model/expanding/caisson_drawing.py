"""From the keys of a quay wall or breakwater to its drawing, with every default filled in."""

import math

from fem.model import section_parts as keys
from fem.model.sections import CaissonWorks, QuayWall
from meshes.sections import drawing as drawn


def caisson_drawing(works: CaissonWorks, water_levels: tuple[float, ...]) -> drawn.CaissonDrawing:
    """The drawing of the works, in whose mesh the water will stand at these levels."""
    caisson = works.caisson
    blocks = _blocks(works)
    back = blocks[-1].back if blocks else caisson.width
    falls = tuple(math.tan(math.radians(layer.dip)) for layer in works.layers)
    dredging = works.dredging if isinstance(works, QuayWall) else None
    return drawn.CaissonDrawing(
        width=caisson.width,
        base_level=caisson.base_level,
        crown_level=caisson.crown_level,
        seabed_level=works.seabed_level,
        layer_bottoms=tuple(layer.bottom_level for layer in works.layers),
        mound=_mound(works, works.mound) if works.mound else None,
        backfill=_backfill(works) if isinstance(works, QuayWall) else None,
        water_levels=water_levels,
        front_width=works.front_width,
        back_width=works.back_width,
        layer_falls=falls,
        toe=_footing(caisson.toe),
        heel=_footing(caisson.heel),
        blocks=blocks,
        cap=_course(works.cap, back, caisson.crown_level, works.cap.top_level) if works.cap else None,
        replacement=_replacement(works, works.replaced, falls) if works.replaced else None,
        zones=tuple(_zone(works, zone) for zone in works.improved),
        dredging=drawn.Dredging(dredging.level, dredging.berm, dredging.slope) if dredging else None,
    )


def _or(value: float | None, default: float) -> float:
    return default if value is None else value


def _footing(footing: keys.Footing | None) -> drawn.Footing | None:
    if footing is None:
        return None
    return drawn.Footing(footing.width, footing.height, _or(footing.root_height, footing.height))


def _course(part: keys.Block | keys.Cap, back_below: float, bottom: float, top: float) -> drawn.Course:
    # Rounded, so that a setback and a width that add up to the back below are flush with it.
    back = back_below if part.width is None else round(part.setback + part.width, 9)
    return drawn.Course(part.setback, back, bottom, top)


def _blocks(works: CaissonWorks) -> tuple[drawn.Course, ...]:
    tops = [*(block.base_level for block in works.blocks[1:]), works.caisson.crown_level]
    courses = []
    back = works.caisson.width
    for block, top in zip(works.blocks, tops, strict=False):
        courses.append(_course(block, back, block.base_level, top))
        back = courses[-1].back
    return tuple(courses)


def _mound(works: CaissonWorks, mound: keys.Mound) -> drawn.Mound:
    return drawn.Mound(
        bottom_level=_or(mound.bottom_level, works.seabed_level),
        front_berm=mound.front_berm,
        back_berm=mound.back_berm,
        front_slope=mound.slope,
        back_slope=_or(mound.back_slope, mound.slope),
        trench_slope=mound.trench_slope,
        lifts=mound.lifts,
    )


def _backfill(wall: QuayWall) -> drawn.Backfill:
    fill = wall.fill
    level = _or(fill.level, wall.cap.top_level if wall.cap else wall.caisson.crown_level)
    backing = wall.backing
    if backing is None:
        return drawn.Backfill(level, fill.lifts, lift_levels=fill.lift_levels)
    top = _or(backing.top_level, level)
    return drawn.Backfill(level, fill.lifts, top, backing.top_width, backing.slope, fill.lift_levels)


def _replacement(works: CaissonWorks, trench: keys.Replaced, falls: tuple[float, ...]) -> drawn.Replacement:
    last_dug = (trench.down_to_layer or 2) - 2
    return drawn.Replacement(
        floor_level=_or(trench.bottom_level, works.layers[last_dug].bottom_level),
        floor_fall=falls[last_dug] if trench.down_to_layer else 0.0,
        front_reach=trench.front_reach,
        back_reach=trench.back_reach,
        front_slope=trench.slope,
        back_slope=_or(trench.back_slope, trench.slope),
    )


def _zone(works: CaissonWorks, zone: keys.ImprovedZone) -> drawn.Zone:
    return drawn.Zone(zone.from_x, zone.to_x, zone.bottom_level, _or(zone.top_level, works.seabed_level))
