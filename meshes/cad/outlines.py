"""From the lines of a drawing to the regions and edges of a section."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from meshes import network
from meshes.cad.closing import Gap, close_gaps
from meshes.cad.strokes import Sheet
from meshes.mesh import Floats, Ints, MeshError
from meshes.sections.overlay import Corners, corners, piece_names, without_holes
from meshes.shapes import place

_NEARLY_CLOSED = 0.02  # of its length; a line whose ends are closer was meant as an outline
_GAPS_NAMED = 5


@dataclass(frozen=True)
class CadSection:
    """The regions and edges of a drawing, in metres.

    Attributes:
        regions: by layer, its pieces by name. A layer in one piece gives that piece its own name.
        edges: polylines, named in the same way.
        gaps: those that were closed, the widest first.
        notes: what a user should know of how the drawing was read.
    """

    regions: Mapping[str, Mapping[str, Corners]]
    edges: Mapping[str, Corners]
    gaps: tuple[Gap, ...]
    notes: tuple[str, ...]


def trace_section(
    sheet: Sheet,
    gap: float,
    closed: Collection[str] = (),
    origin: tuple[float, float] = (0.0, 0.0),
    mirror: bool = False,
) -> CadSection:
    """Join a drawing's lines into outlines and edges. An outline within one of its own layer is a hole.

    Args:
        sheet: the lines, as they were read.
        gap: the widest that is closed, m.
        closed: the layers that must hold outlines.
        origin: the point of the drawing that becomes (0, 0), m.
        mirror: turn it left for right about the origin.

    Raises:
        MeshError: for an outline that is open, crosses itself or overlaps another, with its place as drawn.
    """
    if not sheet.strokes:
        raise MeshError("has no lines in its model space, on the layers that are read")
    points, chains, gaps = close_gaps([stroke.points for stroke in sheet.strokes], gap)
    layers: dict[str, dict[int, list[Ints]]] = {}
    for stroke, chain in zip(sheet.strokes, chains, strict=True):
        if len(chain) > 1:
            layers.setdefault(stroke.layer, {}).setdefault(stroke.hatch, []).append(chain)
    areas = {}
    lines = {}
    for layer, groups in sorted(layers.items()):
        nets = [_Net(layer, points, network.distinct_segments(group)) for group in groups.values()]
        if layer in closed or any(net.is_outline() for net in nets):
            areas[layer] = shapely.union_all([net.area(gap) for net in nets])
        else:
            lines[layer] = shapely.union_all([net.lines for net in nets])
    if not areas:
        raise MeshError(f"has no closed outline; its layers hold only open lines: {', '.join(lines)}")
    _refuse_overlaps(areas, gap)

    def placed(shape: BaseGeometry) -> BaseGeometry:
        turn = [-1.0 if mirror else 1.0, 1.0]
        # In normal form, so that the order in which the lines were drawn cannot change the mesh.
        return shapely.normalize(shapely.transform(shape, lambda xy: np.round((xy - origin) * turn, 9)))

    regions = {layer: _region_pieces(layer, placed(area)) for layer, area in areas.items()}
    edges = {name: line for layer, net in lines.items() for name, line in _edge_pieces(layer, placed(net))}
    return CadSection(regions, edges, tuple(gaps), (*sheet.notes, *_gap_notes(gaps), *_void_notes(areas)))


class _Net:
    """The lines of one layer, or the boundary of one hatch."""

    def __init__(self, layer: str, points: Floats, segments: Ints) -> None:
        self._layer = layer
        self._points = points
        self._segments = segments
        self.lines = shapely.MultiLineString(list(points[segments]))
        self._free_ends = points[np.bincount(segments.ravel(), minlength=len(points)) == 1]

    def is_outline(self) -> bool:
        """Whether any of it closes, or all but closes."""
        if not shapely.polygonize([self.lines]).is_empty:
            return True
        return len(self._free_ends) > 1 and self._narrowest_opening()[0] < _NEARLY_CLOSED * self.lines.length

    def area(self, gap: float) -> BaseGeometry:
        """What it encloses, less its holes."""
        for at in network.crossings(self._points, self._segments)[:1]:
            raise MeshError(
                f"the lines of layer {self._layer!r} cross at {place(at)}; its outlines may touch, but may "
                "neither overlap nor run past a corner"
            )
        if len(self._free_ends):
            width, at = self._narrowest_opening()
            other = f", {width:.3g} m from the next loose end" if np.isfinite(width) else ""
            raise MeshError(
                f"the outline on layer {self._layer!r} is open at {place(at)}{other}. Gaps up to {gap:g} m "
                "are closed: close this one in the drawing, or allow a wider gap"
            )
        return shapely.build_area(self.lines)

    def _narrowest_opening(self) -> tuple[float, Floats]:
        ends = self._free_ends
        if len(ends) == 1:
            return np.inf, ends[0]
        dots = np.asarray(shapely.points(ends))
        pairs, widths = shapely.STRtree(dots).query_nearest(dots, exclusive=True, return_distance=True)
        return float(widths.min()), ends[pairs[0, widths.argmin()]]


def _refuse_overlaps(areas: Mapping[str, BaseGeometry], gap: float) -> None:
    names = list(areas)
    shapes = list(areas.values())
    for one, other in shapely.STRtree(shapes).query(shapes, "intersects").T:
        if one < other and (shared := shapes[one].intersection(shapes[other])).area > 1e-3 * gap**2:
            largest = max(shapely.get_parts(shared), key=lambda part: part.area)
            at = shapely.get_coordinates(largest.representative_point())[0]
            raise MeshError(
                f"the outlines on layers {names[one]!r} and {names[other]!r} overlap by {shared.area:.3g} "
                f"m2, at {place(at)}. Trim one; or, where it lies within the other, draw it on both layers "
                "to make a hole for it; or ignore a layer that is no part of the section"
            )


def _gap_notes(gaps: list[Gap]) -> Iterator[str]:
    if gaps:
        named = ", ".join(
            f"{1000 * each.width:.2g} mm at {place(np.array(each.at))}" for each in gaps[:_GAPS_NAMED]
        )
        count = "a gap was" if len(gaps) == 1 else f"{len(gaps)} gaps were"
        yield f"{count} closed{', the widest' if len(gaps) > _GAPS_NAMED else ''}: {named}"


def _void_notes(areas: Mapping[str, BaseGeometry]) -> Iterator[str]:
    for part in shapely.get_parts(shapely.union_all(list(areas.values()))):
        for ring in part.interiors:
            void = shapely.Polygon(ring)
            at = shapely.get_coordinates(void.representative_point())[0]
            yield f"the outlines leave an empty space of {void.area:.3g} m2 at {place(at)}"


def _region_pieces(layer: str, area: BaseGeometry) -> dict[str, Corners]:
    pieces = without_holes(area)
    return dict(zip(piece_names(layer, len(pieces)), map(corners, pieces), strict=True))


def _edge_pieces(layer: str, lines: BaseGeometry) -> Iterator[tuple[str, Corners]]:
    pieces = sorted(shapely.get_parts(shapely.normalize(shapely.line_merge(lines))), key=lambda p: p.bounds)
    for name, piece in zip(piece_names(layer, len(pieces)), pieces, strict=True):
        yield name, tuple((x + 0.0, y + 0.0) for x, y in piece.coords)
