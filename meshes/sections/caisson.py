"""The regions of a gravity wall on layered ground, with a mound and backfill or without."""

from collections.abc import Mapping
from dataclasses import dataclass

import shapely

from meshes.sections import ground
from meshes.sections.backfill import backing_outline, lift_pieces
from meshes.sections.drawing import CaissonDrawing
from meshes.sections.mound import mound_pieces
from meshes.sections.overlay import Corners, DrawingError, corners, overlay, piece_names, share_a_side
from meshes.sections.pieces import Piece
from meshes.sections.wall import wall_pieces

# In heights from seabed to crown.
_SEA_WIDTH = 3.0
_FILL_WIDTH = 5.0


@dataclass(frozen=True)
class CaissonSection:
    """The regions of a drawing.

    Attributes:
        parts: what each region is made of: `caisson`, `block-N`, `cap`, `mound`, `backing`, `fill`,
            `replaced`, `improved-N` or `layer-N`.
        steps: the regions that each step of construction adds to the ground, in order.
        under, behind: the regions that touch the wall and lie below the fill, and those of the fill.
        right: x of the landward side.
        wall: the regions of the wall, from the bottom up.
        dredged: the regions that are dug out after construction.
    """

    regions: Mapping[str, Corners]
    parts: Mapping[str, str]
    steps: Mapping[str, tuple[str, ...]]
    under: tuple[str, ...]
    behind: tuple[str, ...]
    right: float
    wall: tuple[str, ...] = ("caisson",)
    dredged: tuple[str, ...] = ()

    def region_at(self, x: float, y: float, among: tuple[str, ...]) -> str:
        """The one of these regions that is nearest to a point."""
        point = shapely.Point(x, y)
        return min(among, key=lambda name: shapely.Polygon(self.regions[name]).distance(point))


def draw_caisson_section(drawing: CaissonDrawing) -> CaissonSection:
    """Lay out the regions. Raises DrawingError for what cannot be built or would leave a sliver."""
    wall = wall_pieces(drawing)
    pieces, right = _pieces(drawing, wall)
    shapes: dict[str, shapely.Polygon] = {}
    source: dict[str, Piece] = {}
    for name, polygons in overlay({name: piece.shapes for name, piece in pieces.items()}).items():
        for region, polygon in zip(piece_names(name, len(polygons)), polygons, strict=True):
            shapes[region] = polygon
            source[region] = pieces[name]
    parts = {name: piece.part for name, piece in source.items()}
    _require_all_parts(drawing, set(parts.values()))
    steps: dict[str, tuple[str, ...]] = {}
    for name, piece in source.items():
        if piece.step:
            steps[piece.step] = (*steps.get(piece.step, ()), name)
    own = tuple(name for name in shapes if parts[name] in wall)
    touching = [
        name
        for name, shape in shapes.items()
        if name not in own and any(share_a_side(shapes[part], shape) for part in own)
    ]
    behind = tuple(name for name in touching if (source[name].step or "").startswith("lift"))
    return CaissonSection(
        regions={name: corners(shape) for name, shape in shapes.items()},
        parts=parts,
        steps=steps,
        under=tuple(name for name in touching if name not in behind),
        behind=behind,
        right=right,
        wall=own,
        dredged=tuple(name for name, piece in source.items() if piece.is_dredged),
    )


def _pieces(drawing: CaissonDrawing, wall: dict[str, Piece]) -> tuple[dict[str, Piece], float]:
    """All the pieces, of which an earlier one covers a later; and x of the landward side."""
    ground.check_layers(drawing)
    mound = mound_pieces(drawing)
    pieces = wall | mound if drawing.is_buried else mound | wall
    backing = backing_outline(drawing)
    replaced = ground.replaced_pieces(drawing)
    works = [
        backing,
        shapely.MultiPoint(ground.dredged_slope(drawing)),
        *ground.zone_shapes(drawing).values(),
        *(piece.shapes[0] for piece in (pieces | replaced).values()),
    ]
    left, right = _sides(drawing, works)
    pieces |= lift_pieces(drawing, backing, right)
    pieces |= ground.zone_pieces(drawing, left, right)
    pieces |= replaced
    pieces |= ground.layer_pieces(drawing, left, right)
    return ground.with_dredging(drawing, pieces, left), right


def _sides(drawing: CaissonDrawing, works: list[shapely.Geometry]) -> tuple[float, float]:
    """x of the two sides: by default several heights out, and a ground depth or more clear of the works."""
    seaward, _, landward, _ = shapely.total_bounds(works).tolist()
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
        least = reach + drawing.snap
        if given is not None and given < least:
            raise DrawingError(key, f"should be at least {least:.4g} m, to clear the works; got {given:g}")
        widths.append(given or max(heights * drawing.height, reach + 1.5 * clear))
    return -widths[0], drawing.width + widths[1]


def _require_all_parts(drawing: CaissonDrawing, drawn: set[str]) -> None:
    """Refuse a part that others cover whole, as its keys would do nothing."""
    keys = {f"improved-{number + 1}": f"improved.{number}" for number in range(len(drawing.zones))}
    if drawing.replacement:
        keys["replaced"] = "replaced"
    if drawing.backfill and drawing.backfill.backing_top is not None:
        keys["backing"] = "backing"
    for part, key in keys.items():
        if part not in drawn:
            raise DrawingError(key, "takes up no ground: it lies in the open, or other parts cover all of it")
