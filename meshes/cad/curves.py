"""The lines of one DXF entity, with its curves as chords."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from ezdxf.entities.boundary_paths import LineEdge, PolylinePath
from ezdxf.math import ConstructionArc, Vec3, bulge_to_arc

from meshes.mesh import Floats

CURVES = ("ARC", "CIRCLE", "ELLIPSE", "SPLINE")
POLYLINES = ("LWPOLYLINE", "POLYLINE")
HATCHES = ("HATCH", "MPOLYGON")


def lines_of(entity: Any, sag: float) -> Iterator[Floats]:
    """(points, 2) for each side or curve, in the drawing's unit. No chord strays by more than `sag`."""
    kind = entity.dxftype()
    if kind == "LINE":
        yield _flat([entity.dxf.start, entity.dxf.end])
    elif kind in CURVES:
        yield _flat(entity.flattening(sag))
    elif kind in POLYLINES:
        for part in entity.virtual_entities():
            yield from lines_of(part, sag)
    elif kind in HATCHES:
        # A hatch has axes of its own, which are mirrored if it was.
        axes = entity.ocs()
        for path in entity.paths:
            for points in _boundary(path, sag):
                yield _flat(axes.points_to_wcs(Vec3.generate(points)))


def _boundary(path: Any, sag: float) -> Iterator[Iterable[Any]]:
    if not isinstance(path, PolylinePath):
        for edge in path.edges:
            yield (
                [edge.start, edge.end]
                if isinstance(edge, LineEdge)
                else edge.construction_tool().flattening(sag)
            )
        return
    corners = list(path.vertices)
    for (x0, y0, bulge), (x1, y1, _) in zip(corners, corners[1:] + corners[:1], strict=True):
        if bulge and (x0, y0) != (x1, y1):
            centre, start, end, radius = bulge_to_arc((x0, y0), (x1, y1), bulge)
            yield ConstructionArc(centre, radius, np.degrees(start), np.degrees(end)).flattening(sag)
        else:
            yield [(x0, y0), (x1, y1)]


def _flat(points: Iterable[Any]) -> Floats:
    return np.array([(point[0], point[1]) for point in points], dtype=float).reshape(-1, 2)
