"""The rubble backing and the fill behind a quay wall, in their lifts."""

import shapely

from meshes.sections.drawing import Backfill, CaissonDrawing
from meshes.sections.ground import zone_shapes
from meshes.sections.mound import mound_sides
from meshes.sections.overlay import DrawingError
from meshes.sections.pieces import Piece
from meshes.sections.wall import LAND, face


def backing_outline(drawing: CaissonDrawing) -> shapely.Polygon:
    """The backing, run down over the mound if it passes the berm. A toe beside a corner goes to it."""
    fill = drawing.backfill
    mound = drawing.mound
    if fill is None:
        return shapely.Polygon()
    _check_levels(drawing, fill)
    if fill.backing_top is None:
        return shapely.Polygon()
    wall = _inmost_back(drawing)
    floor = drawing.foot_level
    seabed = drawing.seabed_level
    shoulder = face(drawing, LAND, fill.backing_top)[-1][0] + fill.backing_width
    toe = shoulder + fill.backing_slope * (fill.backing_top - floor)
    if mound:
        corner = drawing.base_back + mound.back_berm
        if toe > corner + drawing.snap:
            toe = toe + fill.backing_slope * (floor - seabed)
            floor = seabed
            corner = mound_sides(drawing, mound, seabed)[1]
        if abs(toe - corner) <= drawing.snap and corner > wall:
            toe = corner
    return shapely.Polygon(
        [(wall, floor), (toe, floor), (shoulder, fill.backing_top), (wall, fill.backing_top)]
    )


def lift_pieces(drawing: CaissonDrawing, backing: shapely.Polygon, right: float) -> dict[str, Piece]:
    """`backing-N` and `fill-N` of each lift, and what of it a zone improves."""
    if drawing.backfill is None:
        return {}
    pieces = {}
    bottom = drawing.seabed_level
    for number, top in enumerate(_lift_tops(drawing, drawing.backfill), 1):
        step = f"lift-{number}"
        lift = shapely.box(_inmost_back(drawing), bottom, right, top)
        if (rubble := backing.intersection(lift)).area > 0:
            pieces[f"backing-{number}"] = Piece("backing", step, (rubble,))
        for name, zone in zone_shapes(drawing).items():
            pieces[f"{name}-{step}"] = Piece(name, step, (lift, zone))
        pieces[f"fill-{number}"] = Piece("fill", step, (lift,))
        bottom = top
    return pieces


def _inmost_back(drawing: CaissonDrawing) -> float:
    """The fill is drawn from here, and the wall then takes back what it covers."""
    return min(course.back for course in drawing.courses)


def _check_levels(drawing: CaissonDrawing, fill: Backfill) -> None:
    top = "the cap's top_level" if drawing.cap else "crown_level"
    _require_between(drawing, "fill.level", fill.level, drawing.courses[-1].top, top)
    if fill.backing_top is not None:
        _require_between(drawing, "backing.top_level", fill.backing_top, fill.level, "the fill's level")
    if drawing.heel and fill.level <= drawing.base_level + drawing.heel.root_height:
        raise DrawingError("fill.level", f"should be above the heel; got {fill.level:g}")
    below = drawing.foot_level
    for number, level in enumerate(fill.lift_levels):
        key = f"fill.lift_levels.{number}"
        drawing.require_above(key, level, below, "the bottom of that lift")
        drawing.require_below(key, level, fill.level, "the fill's level")
        for other in _levels_to_meet(drawing, fill):
            drawing.refuse_sliver(key, level, other, "another level of the section")
        below = level


def _require_between(drawing: CaissonDrawing, key: str, level: float, upper: float, what: str) -> None:
    drawing.require_above(key, level, drawing.foot_level, "the foot of the wall")
    if level > upper:
        raise DrawingError(key, f"should be at most {what} ({upper:g}); got {level:g}")
    drawing.refuse_sliver(key, level, upper, what)
    for course in drawing.courses:
        drawing.refuse_sliver(key, level, course.top, "a step in the wall")


def _levels_to_meet(drawing: CaissonDrawing, fill: Backfill) -> list[float]:
    """The levels that the mesh follows behind the wall anyway."""
    steps = [y for _, y in face(drawing, LAND, fill.level)[1:-1]]
    zones = [level for zone in drawing.zones for level in (zone.bottom, zone.top)]
    return [level for level in (*drawing.water_levels, fill.backing_top, *steps, *zones) if level is not None]


def _lift_tops(drawing: CaissonDrawing, fill: Backfill) -> list[float]:
    """Equal lifts up the wall, each moved to a level that the section has anyway, if one is near."""
    if fill.lift_levels:
        return [*fill.lift_levels, fill.level]
    rise = (fill.level - drawing.foot_level) / fill.lifts
    levels = _levels_to_meet(drawing, fill)
    tops = []
    for number in range(1, fill.lifts):
        even = drawing.foot_level + number * rise
        near = [level for level in levels if abs(level - even) < rise / 3]
        tops.append(fill.backing_top if fill.backing_top in near else near[0] if near else even)
    return [*tops, fill.level]
