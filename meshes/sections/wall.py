"""The wall itself: a caisson or a stack of blocks, with its toe, heel and cap."""

from dataclasses import replace
from itertools import pairwise

import shapely

from meshes.sections.drawing import CaissonDrawing, Course, Footing
from meshes.sections.overlay import Corners, DrawingError
from meshes.sections.pieces import Piece

SEA = -1
LAND = 1


def wall_pieces(drawing: CaissonDrawing) -> dict[str, Piece]:
    """`caisson`, then `block-2` and so on, then `cap`.

    What lies below the seabed is there from the start, in place of the ground: a hole would not stand open.
    """
    _check_wall(drawing)
    names = ["caisson", *block_joints(drawing), *(["cap"] if drawing.cap else [])]
    pieces = {}
    for name, course in zip(names, drawing.courses, strict=True):
        piece = Piece(name, "caisson", (_outline(drawing, course),))
        if course.top <= drawing.seabed_level:
            piece = replace(piece, step=None)
        elif course.bottom < drawing.seabed_level:
            left, _, right, _ = shapely.bounds(piece.shapes[0]).tolist()
            ground = shapely.box(left, course.bottom, right, drawing.seabed_level)
            pieces[f"{name}-buried"] = replace(piece.within(ground), step=None)
        pieces[name] = piece
    return pieces


def block_joints(drawing: CaissonDrawing) -> dict[str, Corners]:
    """The line on which each block rests on the one below, by the block's name."""
    return {
        f"block-{number}": (
            (max(block.front, below.front), block.bottom),
            (min(block.back, below.back), block.bottom),
        )
        for number, (below, block) in enumerate(zip(drawing.courses, drawing.blocks, strict=False), 2)
    }


def face(drawing: CaissonDrawing, side: int, level: float) -> Corners:
    """The outline on one side, from the edge of the base up, as far as ground at this level touches it."""
    corners = [corner for course in drawing.courses for corner in _side(drawing, course, side)]
    touched = corners[:1]
    for (x0, y0), (x1, y1) in pairwise(corners):
        overhangs = y0 == y1 and side * (x1 - x0) > 0
        if y0 >= level and not overhangs:
            break
        if y1 > level:
            touched.append((x0 + (x1 - x0) * (level - y0) / (y1 - y0), level))
            break
        touched.append((x1, y1))
    return tuple(dict.fromkeys(touched))


def crown(drawing: CaissonDrawing) -> tuple[float, float]:
    """The seaward top corner. A parapet that stands well back does not take its place."""
    corners = [(course.front, course.top) for course in drawing.courses]
    return max(corners, key=lambda corner: corner[1] - corner[0] / 2)


def _side(drawing: CaissonDrawing, course: Course, side: int) -> list[tuple[float, float]]:
    """One side of a course, from the bottom up."""
    x = course.back if side == LAND else course.front
    footing = drawing.heel if side == LAND else drawing.toe
    bottom = course.bottom
    if footing is None or bottom != drawing.base_level:
        return [(x, bottom), (x, course.top)]
    tip = x + side * footing.width
    return [(tip, bottom), (tip, bottom + footing.height), (x, bottom + footing.root_height), (x, course.top)]


def _outline(drawing: CaissonDrawing, course: Course) -> shapely.Polygon:
    return shapely.Polygon([*_side(drawing, course, LAND), *reversed(_side(drawing, course, SEA))])


def _check_wall(drawing: CaissonDrawing) -> None:
    drawing.require_above("caisson.crown_level", drawing.crown_level, drawing.base_level, "its base_level")
    drawing.require_above("caisson.crown_level", drawing.crown_level, drawing.seabed_level, "seabed_level")
    drawing.require_size("caisson.width", drawing.width)
    drawing.refuse_sliver("caisson.base_level", drawing.base_level, drawing.seabed_level, "seabed_level")
    courses = drawing.courses
    for number, block in enumerate(drawing.blocks):
        key = f"blocks.{number}.base_level"
        drawing.require_above(key, block.bottom, courses[number].bottom, "the base of the block below")
        drawing.require_below(key, block.bottom, drawing.crown_level, "caisson.crown_level")
        drawing.refuse_sliver(key, block.bottom, drawing.seabed_level, "seabed_level")
    for number in range(len(drawing.blocks)):
        _check_seat(drawing, f"blocks.{number}", courses[: number + 2])
    if cap := drawing.cap:
        drawing.require_above("cap.top_level", cap.top, cap.bottom, "caisson.crown_level")
        _check_seat(drawing, "cap", courses)
        if cap.back > courses[-2].back + 1e-9:
            raise DrawingError(
                "cap.width",
                f"takes the cap to x = {cap.back:g}, past the back of the wall ({courses[-2].back:g})",
            )
    for key, footing in (("caisson.toe", drawing.toe), ("caisson.heel", drawing.heel)):
        if footing:
            _check_footing(drawing, key, footing)


def _check_seat(drawing: CaissonDrawing, key: str, courses: tuple[Course, ...]) -> None:
    """Check the last of these courses against those under it."""
    *_, below, course = courses
    drawing.require_size(f"{key}.width", course.back - course.front)
    drawing.refuse_sliver(f"{key}.setback", course.front, below.front, "the face below")
    drawing.refuse_sliver(f"{key}.width", course.back, below.back, "the back of the wall below")
    if min(each.back for each in courses) - max(each.front for each in courses) < drawing.thinnest:
        raise DrawingError(
            f"{key}.setback",
            f"puts it from x = {course.front:g} to {course.back:g}, off the wall below: "
            "one vertical line should pass through all of the wall's parts",
        )


def _check_footing(drawing: CaissonDrawing, key: str, footing: Footing) -> None:
    drawing.require_size(f"{key}.width", footing.width)
    drawing.require_size(f"{key}.height", footing.height)
    room = drawing.courses[0].top - drawing.base_level - drawing.thinnest
    for name, height in (("height", footing.height), ("root_height", footing.root_height)):
        if height > room:
            raise DrawingError(
                f"{key}.{name}",
                f"should be at most {room:.4g} m, to stay below the block's top; got {height:g}",
            )
        level = drawing.base_level + height
        drawing.refuse_sliver(f"{key}.{name}", level, drawing.seabed_level, "seabed_level")
    if footing.root_height < footing.height:
        raise DrawingError(
            f"{key}.root_height",
            f"should be at least height ({footing.height:g}); got {footing.root_height:g}",
        )
