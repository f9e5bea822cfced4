"""What `quayfem mesh` says of a CAD drawing."""

from pathlib import Path
from typing import Any

import numpy as np
import shapely

from fem.errors import InputError
from fem.model.base import parse
from fem.model.drawing import Drawing
from fem.model.settings import parse_setting
from meshes import MeshError
from meshes.cad import trace_section


def drawing_summary(file: Path, unit: str | None, gap: str | None, ignore: list[str]) -> dict[str, Any]:
    """The regions, edges and closed gaps of a DXF file, read with these keys of a `[drawing]`."""
    keys = {"file": file, "unit": unit, "ignore": ignore}
    drawing = parse(Drawing, keys | dict([parse_setting(f"gap={gap}")] if gap else []), file)
    try:
        section = trace_section(drawing.sheet(), drawing.gap)
    except MeshError as error:
        raise InputError(f"{file}: {error}") from None
    shapes = {
        layer: shapely.MultiPolygon([shapely.Polygon(piece) for piece in pieces.values()])
        for layer, pieces in section.regions.items()
    }
    return {
        "metres_in_unit": drawing.sheet().metres_in_unit,
        "area": sum(shape.area for shape in shapes.values()),
        "bounds": np.reshape(shapely.total_bounds(list(shapes.values())), (2, 2)).tolist(),
        "regions": list(shapes),
        "edges": list(section.edges),
        "areas": {layer: shape.area for layer, shape in shapes.items()},
        "pieces": {layer: list(pieces) for layer, pieces in section.regions.items()},
        "lengths": {name: shapely.LineString(line).length for name, line in section.edges.items()},
        "gaps": [{"width": gap.width, "at": gap.at} for gap in section.gaps],
        "notes": section.notes,
    }


def describe_drawing(summary: dict[str, Any]) -> str:
    """The same as lines of text."""
    (left, bottom), (right, top) = summary["bounds"]
    lines = [
        "a drawing in units of {metres_in_unit:g} m, area {area:.7g} m2".format_map(summary),
        f"x from {left:.10g} to {right:.10g} m, y from {bottom:.10g} to {top:.10g} m",
    ]
    for layer, pieces in summary["pieces"].items():
        named = f", in the pieces {', '.join(pieces)}" if len(pieces) > 1 else ""
        lines.append(f"region {layer}: {summary['areas'][layer]:.7g} m2{named}")
    lines += [f"edge {name}: {length:.7g} m" for name, length in summary["lengths"].items()]
    return "\n".join([*lines, *(f"note: {note}" for note in summary["notes"])])
