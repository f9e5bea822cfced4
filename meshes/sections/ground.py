"""The ground: its layers, a trench of replaced soil, zones of improved soil, and dredging."""

from dataclasses import replace

import shapely

from meshes.sections.drawing import CaissonDrawing
from meshes.sections.overlay import DrawingError
from meshes.sections.pieces import Piece


def check_layers(drawing: CaissonDrawing) -> None:
    """Refuse layers that are out of order under the wall's face."""
    top = drawing.seabed_level
    for number, bottom in enumerate(drawing.layer_bottoms):
        drawing.require_below(f"layers.{number}.bottom_level", bottom, top, "the layer's top")
        top = bottom
    if drawing.is_buried:
        drawing.require_above("caisson.base_level", drawing.base_level, top, "the bottom of the last layer")
        for level in drawing.layer_bottoms:
            drawing.refuse_sliver("caisson.base_level", drawing.base_level, level, "the top of a layer")


def layer_pieces(drawing: CaissonDrawing, left: float, right: float) -> dict[str, Piece]:
    """`layer-N`. One whose bottom rises to its top runs out there."""
    seabed = drawing.seabed_level
    bottoms = drawing.layer_bottoms
    shapes: list[tuple[shapely.Geometry, ...]]
    if any(drawing.layer_falls):
        ground = shapely.box(left, bottoms[-1], right, seabed)
        shapes = [(ground, _above_bottom(drawing, number, left, right)) for number in range(len(bottoms))]
    else:
        levels = zip((seabed, *bottoms), bottoms, strict=False)
        shapes = [(shapely.box(left, bottom, right, top),) for top, bottom in levels]
    return {f"layer-{n}": Piece(f"layer-{n}", None, within) for n, within in enumerate(shapes, 1)}


def _above_bottom(drawing: CaissonDrawing, number: int, left: float, right: float) -> shapely.Polygon:
    """All that lies above the bottom of one layer."""
    key = f"layers.{number}.dip"
    base = drawing.layer_bottoms[-1]
    is_last = number == len(drawing.layer_bottoms) - 1
    if is_last and drawing.layer_falls[number]:
        raise DrawingError(key, "the last layer's bottom is the base of the model, which is level; remove it")
    ends = [(x, drawing.layer_bottoms[number] - drawing.layer_falls[number] * x) for x in (left, right)]
    for x, y in ends:
        if not is_last and y < base + drawing.thinnest:
            raise DrawingError(
                key,
                f"takes the layer down to {y:.4g} at the side of the model (x = {x:g}), which leaves no "
                f"last layer there; put that one's bottom_level ({base:g}) lower",
            )
    sky = max(drawing.seabed_level, *(y for _, y in ends)) + drawing.height
    return shapely.Polygon([*ends, (right, sky), (left, sky)])


def replaced_pieces(drawing: CaissonDrawing) -> dict[str, Piece]:
    """`replaced`, whose sides rise outward from its floor to the seabed."""
    trench = drawing.replacement
    if trench is None:
        return {}
    seabed = drawing.seabed_level
    floor = []
    rim = []
    for x, slope in (
        (-trench.front_reach, -trench.front_slope),
        (drawing.width + trench.back_reach, trench.back_slope),
    ):
        level = trench.floor_level - trench.floor_fall * x
        key = "replaced.down_to_layer" if trench.floor_fall else "replaced.bottom_level"
        drawing.require_below(key, level, seabed, "the seabed")
        drawing.require_above(key, level, drawing.layer_bottoms[-1], "the bottom of the last layer")
        floor.append((x, level))
        rim.append((x + slope * (seabed - level), seabed))
    if not trench.floor_fall:
        for other in (*_level_bottoms(drawing), *_floors(drawing)):
            drawing.refuse_sliver("replaced.bottom_level", trench.floor_level, other, "another level")
    return {"replaced": Piece("replaced", None, (shapely.Polygon([*floor, *reversed(rim)]),))}


def zone_shapes(drawing: CaissonDrawing) -> dict[str, shapely.Polygon]:
    """The rectangle of each `improved-N`."""
    return {
        f"improved-{number}": shapely.box(zone.left, zone.bottom, zone.right, zone.top)
        for number, zone in enumerate(drawing.zones, 1)
    }


def zone_pieces(drawing: CaissonDrawing, left: float, right: float) -> dict[str, Piece]:
    """What each zone improves below the seabed."""
    levels = [drawing.seabed_level, *_level_bottoms(drawing), *_floors(drawing), *drawing.water_levels]
    levels += [drawing.backfill.level] if drawing.backfill else []
    for number, zone in enumerate(drawing.zones):
        key = f"improved.{number}"
        drawing.require_above(f"{key}.to_x", zone.right, zone.left, "from_x")
        drawing.require_below(f"{key}.bottom_level", zone.bottom, zone.top, "the zone's top")
        drawing.require_above(
            f"{key}.bottom_level", zone.bottom, drawing.layer_bottoms[-1], "the bottom of the last layer"
        )
        for name, level in (("bottom_level", zone.bottom), ("top_level", zone.top)):
            for other in levels:
                drawing.refuse_sliver(f"{key}.{name}", level, other, "another level")
    ground = shapely.box(left, drawing.layer_bottoms[-1], right, drawing.seabed_level)
    return {name: Piece(name, None, (ground, zone)) for name, zone in zone_shapes(drawing).items()}


def dredged_slope(drawing: CaissonDrawing) -> list[tuple[float, float]]:
    """The top and the foot of the dredged slope; nothing, without dredging."""
    dredging = drawing.dredging
    if dredging is None:
        return []
    top = drawing.foot_level
    drawing.require_below("dredging.level", dredging.level, drawing.seabed_level, "seabed_level")
    drawing.require_above(
        "dredging.level", dredging.level, drawing.layer_bottoms[-1], "the bottom of the last layer"
    )
    for other in (*_level_bottoms(drawing), *_floors(drawing)):
        drawing.refuse_sliver("dredging.level", dredging.level, other, "another level")
    shoulder = drawing.base_front - dredging.berm
    return [(shoulder, top), (shoulder - dredging.slope * (top - dredging.level), dredging.level)]


def with_dredging(drawing: CaissonDrawing, pieces: dict[str, Piece], left: float) -> dict[str, Piece]:
    """The pieces, with what is dredged of each set before it as `dredged-NAME`. The wall stays whole."""
    slope = dredged_slope(drawing)
    if not slope:
        return pieces
    cut = shapely.Polygon([*slope, (left, slope[1][1]), (left, slope[0][1])])
    parted = {}
    for name, piece in pieces.items():
        if not piece.part.startswith(("caisson", "block", "cap")):
            parted[f"dredged-{name}"] = replace(piece.within(cut), is_dredged=True)
        parted[name] = piece
    return parted


def _level_bottoms(drawing: CaissonDrawing) -> list[float]:
    falls = drawing.layer_falls or [0.0] * len(drawing.layer_bottoms)
    return [level for level, fall in zip(drawing.layer_bottoms, falls, strict=True) if not fall]


def _floors(drawing: CaissonDrawing) -> list[float]:
    """The levels of the wall's base and of the trenches under it."""
    floors = [drawing.base_level]
    if drawing.mound:
        floors.append(drawing.mound.bottom_level)
    if drawing.replacement and not drawing.replacement.floor_fall:
        floors.append(drawing.replacement.floor_level)
    return floors
