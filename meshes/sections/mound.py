"""The rubble under the wall: on the seabed, dug into it, or both."""

import shapely

from meshes.sections.drawing import CaissonDrawing, Mound
from meshes.sections.overlay import DrawingError
from meshes.sections.pieces import Piece


def mound_pieces(drawing: CaissonDrawing) -> dict[str, Piece]:
    """`trench` below the seabed, and `mound` above it; or `mound-N`, where it rises in lifts."""
    mound = drawing.mound
    base = drawing.base_level
    seabed = drawing.seabed_level
    if mound is None:
        if base > seabed:
            raise DrawingError(
                "mound", f"is missing; the caisson's base is {base - seabed:g} m above the seabed"
            )
        return {}
    if mound.bottom_level > seabed or mound.bottom_level >= base:
        raise DrawingError(
            "mound.bottom_level",
            f"should be below the caisson's base ({base:g}) and no higher than the seabed ({seabed:g}); "
            f"got {mound.bottom_level:g}",
        )
    pieces = {}
    if mound.bottom_level < seabed:
        # The trench is full from the start: left open, its sides might not stand.
        pieces["trench"] = Piece("mound", None, (_trench(drawing, mound),))
    if base > seabed:
        pieces |= _lifts(drawing, mound)
    return pieces


def mound_sides(drawing: CaissonDrawing, mound: Mound, level: float) -> tuple[float, float]:
    """x of the mound's two slopes at a level between the seabed and its top."""
    drop = drawing.foot_level - level
    return (
        drawing.base_front - mound.front_berm - mound.front_slope * drop,
        drawing.base_back + mound.back_berm + mound.back_slope * drop,
    )


def _lifts(drawing: CaissonDrawing, mound: Mound) -> dict[str, Piece]:
    base = drawing.base_level
    seabed = drawing.seabed_level
    rise = (base - seabed) / mound.lifts
    if rise < drawing.thinnest:
        raise DrawingError(
            "mound.lifts", f"gives lifts of {rise:.2g} m, thinner than {drawing.thinnest:.2g} m"
        )
    levels = [*(seabed + number * rise for number in range(mound.lifts)), base]
    pieces = {}
    for number in range(1, mound.lifts + 1):
        bottom = levels[number - 1]
        top = levels[number]
        lower = [(x, bottom) for x in mound_sides(drawing, mound, bottom)]
        upper = [(x, top) for x in mound_sides(drawing, mound, top)]
        name = "mound" if mound.lifts == 1 else f"mound-{number}"
        pieces[name] = Piece("mound", name, (shapely.Polygon([*lower, *reversed(upper)]),))
    return pieces


def _trench(drawing: CaissonDrawing, mound: Mound) -> shapely.Polygon:
    key = "mound.bottom_level"
    floor = mound.bottom_level
    seabed = drawing.seabed_level
    drawing.require_above(key, floor, drawing.layer_bottoms[-1], "the bottom of the last layer")
    for level in (seabed, *drawing.layer_bottoms):
        drawing.refuse_sliver(key, floor, level, "the top of a layer")
    drawing.refuse_sliver(key, floor, drawing.base_level, "the caisson's base")
    front, back = mound_sides(drawing, mound, seabed)
    inset = mound.trench_slope * (seabed - floor)
    if back - front - 2 * inset < drawing.thinnest:
        raise DrawingError(
            "mound.trench_slope",
            f"the trench's sides meet above its floor; "
            f"it should be under {(back - front) / (seabed - floor) / 2:.3g}",
        )
    narrowing = mound.trench_slope * (seabed - drawing.base_level)
    for name, berm in (("front_berm", mound.front_berm), ("back_berm", mound.back_berm)):
        if drawing.is_buried and berm < narrowing - 1e-9:
            raise DrawingError(
                f"mound.{name}",
                f"should be at least {narrowing:g} m, or the trench misses the buried base; got {berm:g}",
            )
    return shapely.Polygon([(front + inset, floor), (back - inset, floor), (back, seabed), (front, seabed)])
