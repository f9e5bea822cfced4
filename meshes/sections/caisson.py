"""A caisson on layered ground, with a mound and backfill or without. Its seaward face is at x = 0."""

from collections.abc import Mapping
from dataclasses import dataclass

import shapely

from meshes.sections.overlay import Corners, DrawingError, corners, overlay, share_a_side

# As shares of the height from seabed to crown.
_THINNEST = 0.005
_SNAP = 0.02
_SEA_WIDTH = 3.0
_FILL_WIDTH = 5.0

_LEAST_SIZE = 1e-3  # m; corners are rounded to a grid, on which a much thinner part would vanish


@dataclass(frozen=True)
class Mound:
    """Rubble under the caisson. Slopes are run over rise; below the seabed it narrows at `trench_slope`."""

    bottom_level: float
    front_berm: float
    back_berm: float
    front_slope: float
    back_slope: float
    trench_slope: float


@dataclass(frozen=True)
class Backfill:
    """Fill behind the caisson, and the rubble backing in it, if that has a top."""

    level: float
    lifts: int
    backing_top: float | None = None
    backing_width: float = 0.0
    backing_slope: float = 1.0


@dataclass(frozen=True)
class CaissonDrawing:
    """The dimensions of a quay wall or breakwater.

    Attributes:
        layer_bottoms: from the seabed down.
        water_levels: the mesh will follow these, so no lift ends just beside one.
        front_width, back_width: from the caisson's faces to the sides of the model; chosen if None.
    """

    width: float
    base_level: float
    crown_level: float
    seabed_level: float
    layer_bottoms: tuple[float, ...]
    mound: Mound | None = None
    backfill: Backfill | None = None
    water_levels: tuple[float, ...] = ()
    front_width: float | None = None
    back_width: float | None = None

    @property
    def height(self) -> float:
        """From seabed to crown."""
        return self.crown_level - self.seabed_level

    @property
    def thinnest(self) -> float:
        """The least size of any part, m."""
        return max(_THINNEST * self.height, _LEAST_SIZE)


@dataclass(frozen=True)
class CaissonSection:
    """The regions of a drawing.

    Attributes:
        parts: what each region is made of: `caisson`, `mound`, `backing`, `fill` or `layer-N`.
        steps: the regions that each step of construction adds to the ground, in order.
        under, behind: the regions that touch the caisson's base, and its back.
        right: x of the landward side.
    """

    regions: Mapping[str, Corners]
    parts: Mapping[str, str]
    steps: Mapping[str, tuple[str, ...]]
    under: tuple[str, ...]
    behind: tuple[str, ...]
    right: float


@dataclass(frozen=True)
class _Piece:
    part: str
    step: str | None
    shape: shapely.Geometry


def draw_caisson_section(drawing: CaissonDrawing) -> CaissonSection:
    """Lay out the regions. Raises DrawingError for what cannot be built or would leave a sliver."""
    _check_levels(drawing)
    pieces = _mound_pieces(drawing)
    caisson = shapely.box(0, drawing.base_level, drawing.width, drawing.crown_level)
    pieces["caisson"] = _Piece("caisson", "caisson", caisson)
    backing = _backing(drawing)
    left, right = _sides(drawing, shapely.union_all([backing, *(piece.shape for piece in pieces.values())]))
    pieces |= _lift_pieces(drawing, backing, right)
    tops = (drawing.seabed_level, *drawing.layer_bottoms)
    for number, (top, bottom) in enumerate(zip(tops, drawing.layer_bottoms, strict=False), 1):
        pieces[f"layer-{number}"] = _Piece(f"layer-{number}", None, shapely.box(left, bottom, right, top))

    regions: dict[str, shapely.Polygon] = {}
    parts: dict[str, str] = {}
    steps: dict[str, tuple[str, ...]] = {}
    for name, polygons in overlay({name: piece.shape for name, piece in pieces.items()}).items():
        names = (name,) if len(polygons) == 1 else (f"{name}-sea", f"{name}-land")
        regions |= dict(zip(names, polygons, strict=True))
        parts |= dict.fromkeys(names, pieces[name].part)
        if step := pieces[name].step:
            steps[step] = steps.get(step, ()) + names
    touching = [name for name in regions if name != "caisson" and share_a_side(caisson, regions[name])]
    behind = tuple(name for name in touching if parts[name] in ("backing", "fill"))
    under = tuple(name for name in touching if name not in behind)
    return CaissonSection(
        {name: corners(shape) for name, shape in regions.items()}, parts, steps, under, behind, right
    )


def _check_levels(drawing: CaissonDrawing) -> None:
    base = drawing.base_level
    seabed = drawing.seabed_level
    if base < seabed:
        raise DrawingError(
            "caisson.base_level",
            f"should be at or above seabed_level ({seabed:g}); got {base:g}. A buried toe needs [regions]",
        )
    _require_above(drawing, "caisson.crown_level", drawing.crown_level, base, "its base_level")
    if drawing.width < drawing.thinnest:
        raise DrawingError(
            "caisson.width", f"should be at least {drawing.thinnest:.2g} m; got {drawing.width:g}"
        )
    if base > seabed:
        _require_above(drawing, "caisson.base_level", base, seabed, "seabed_level (or exactly at it)")
        if drawing.mound is None:
            raise DrawingError(
                "mound", f"is missing; the caisson's base is {base - seabed:g} m above the seabed"
            )
    top = seabed
    for number, bottom in enumerate(drawing.layer_bottoms):
        if top - bottom < drawing.thinnest:
            raise DrawingError(
                f"layers.{number}.bottom_level",
                f"should be at least {drawing.thinnest:.2g} m below the layer's top ({top:g}); "
                f"got {bottom:g}",
            )
        top = bottom
    if fill := drawing.backfill:
        _require_between(drawing, "fill.level", fill.level, drawing.crown_level, "crown_level")
        if fill.backing_top is not None:
            _require_between(drawing, "backing.top_level", fill.backing_top, fill.level, "the fill's level")


def _require_above(drawing: CaissonDrawing, key: str, level: float, lower: float, what: str) -> None:
    thinnest = drawing.thinnest
    if level <= lower or level - lower < thinnest:
        raise DrawingError(key, f"should be at least {thinnest:.2g} m above {what}, {lower:g}; got {level:g}")


def _require_between(drawing: CaissonDrawing, key: str, level: float, upper: float, what: str) -> None:
    _require_above(drawing, key, level, drawing.base_level, "the caisson's base")
    if level > upper:
        raise DrawingError(key, f"should be at most {what} ({upper:g}); got {level:g}")
    _refuse_sliver(drawing, key, level, upper, what)


def _refuse_sliver(drawing: CaissonDrawing, key: str, level: float, other: float, what: str) -> None:
    thinnest = drawing.thinnest
    if 0 < abs(level - other) < thinnest:
        raise DrawingError(
            key,
            f"{level:g} leaves a sliver against {what} ({other:g}); "
            f"make them equal, or at least {thinnest:.2g} m apart",
        )


def _toes(drawing: CaissonDrawing, mound: Mound) -> tuple[float, float]:
    """x where the mound's slopes meet the seabed."""
    rise = drawing.base_level - drawing.seabed_level
    return (
        -mound.front_berm - mound.front_slope * rise,
        drawing.width + mound.back_berm + mound.back_slope * rise,
    )


def _mound_pieces(drawing: CaissonDrawing) -> dict[str, _Piece]:
    mound = drawing.mound
    base = drawing.base_level
    seabed = drawing.seabed_level
    if mound is None:
        return {}
    if mound.bottom_level > seabed or mound.bottom_level == base:
        raise DrawingError(
            "mound.bottom_level",
            f"should be below the caisson's base ({base:g}) and no higher than the seabed ({seabed:g}); "
            f"got {mound.bottom_level:g}",
        )
    front, back = _toes(drawing, mound)
    pieces = {}
    if mound.bottom_level < seabed:
        # The trench is full from the start: left open, its sides might not stand.
        pieces["trench"] = _Piece("mound", None, _trench(drawing, mound))
    if base > seabed:
        berms = [(drawing.width + mound.back_berm, base), (-mound.front_berm, base)]
        pieces["mound"] = _Piece("mound", "mound", shapely.Polygon([(front, seabed), (back, seabed), *berms]))
    return pieces


def _trench(drawing: CaissonDrawing, mound: Mound) -> shapely.Polygon:
    key = "mound.bottom_level"
    floor = mound.bottom_level
    seabed = drawing.seabed_level
    _require_above(drawing, key, floor, drawing.layer_bottoms[-1], "the bottom of the last layer")
    for level in (seabed, *drawing.layer_bottoms):
        _refuse_sliver(drawing, key, floor, level, "the top of a layer")
    front, back = _toes(drawing, mound)
    inset = mound.trench_slope * (seabed - floor)
    if back - front - 2 * inset < drawing.thinnest:
        raise DrawingError(
            "mound.trench_slope",
            f"the trench's sides meet above its floor; "
            f"it should be under {(back - front) / (seabed - floor) / 2:.3g}",
        )
    return shapely.Polygon([(front + inset, floor), (back - inset, floor), (back, seabed), (front, seabed)])


def _backing(drawing: CaissonDrawing) -> shapely.Polygon:
    """The backing, run down over the mound if it passes the berm. A toe beside a corner goes to it."""
    fill = drawing.backfill
    mound = drawing.mound
    if fill is None or fill.backing_top is None:
        return shapely.Polygon()
    wall = drawing.width
    base = drawing.base_level
    seabed = drawing.seabed_level
    shoulder = wall + fill.backing_width
    toe = shoulder + fill.backing_slope * (fill.backing_top - base)
    floor = base
    if mound:
        snap = _SNAP * drawing.height
        corner = wall + mound.back_berm
        if toe > corner + snap:
            toe = toe + fill.backing_slope * (base - seabed)
            floor = seabed
            corner = _toes(drawing, mound)[1]
        if abs(toe - corner) <= snap and corner > wall:
            toe = corner
    return shapely.Polygon(
        [(wall, floor), (toe, floor), (shoulder, fill.backing_top), (wall, fill.backing_top)]
    )


def _sides(drawing: CaissonDrawing, works: shapely.Geometry) -> tuple[float, float]:
    """x of the two sides: by default several heights out, and a ground depth or more clear of the works."""
    seaward, _, landward, _ = shapely.bounds(works).tolist()
    clear = max(drawing.height, drawing.seabed_level - drawing.layer_bottoms[-1])
    widths = []
    for key, given, reach, heights in (
        ("front_width", drawing.front_width, -seaward, _SEA_WIDTH),
        (
            "back_width",
            drawing.back_width,
            landward - drawing.width,
            _FILL_WIDTH if drawing.backfill else _SEA_WIDTH,
        ),
    ):
        least = reach + _SNAP * drawing.height
        if given is not None and given < least:
            raise DrawingError(key, f"should be at least {least:.4g} m, to clear the rubble; got {given:g}")
        widths.append(given or max(heights * drawing.height, reach + 1.5 * clear))
    return -widths[0], drawing.width + widths[1]


def _lift_pieces(drawing: CaissonDrawing, backing: shapely.Polygon, right: float) -> dict[str, _Piece]:
    if drawing.backfill is None:
        return {}
    pieces = {}
    bottom = drawing.seabed_level
    for number, top in enumerate(_lift_tops(drawing, drawing.backfill), 1):
        lift = shapely.box(drawing.width, bottom, right, top)
        if (rubble := backing.intersection(lift)).area > 0:
            pieces[f"backing-{number}"] = _Piece("backing", f"lift-{number}", rubble)
        pieces[f"fill-{number}"] = _Piece("fill", f"lift-{number}", lift)
        bottom = top
    return pieces


def _lift_tops(drawing: CaissonDrawing, fill: Backfill) -> list[float]:
    """Equal lifts up the wall, each moved to a level that the section has anyway, if one is near."""
    rise = (fill.level - drawing.base_level) / fill.lifts
    levels = [level for level in (*drawing.water_levels, fill.backing_top) if level is not None]
    tops = []
    for number in range(1, fill.lifts):
        even = drawing.base_level + number * rise
        near = [level for level in levels if abs(level - even) < rise / 3]
        tops.append(fill.backing_top if fill.backing_top in near else near[0] if near else even)
    return [*tops, fill.level]
