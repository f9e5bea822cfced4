"""The tables that a `[drawing]` stands for."""

from collections.abc import Iterator, Mapping

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem.model.base import KeyFault, plain, suggest
from fem.model.drawing import Drawing
from fem.model.expanding.shared import Data
from fem.model.tables import ModelTables
from meshes.cad import CadSection, trace_section
from meshes.mesh import MeshError
from meshes.sections.overlay import piece_names, share_a_side

_BESIDE = 1e-5  # m

Pieces = Mapping[str, Mapping[str, shapely.Polygon]]


def traced(model: ModelTables, drawing: Drawing) -> CadSection:
    """The regions and edges of the file. The layers that the model gives a material must be closed."""
    closed = [name for name, region in model.regions.items() if not region.polygon]
    try:
        return trace_section(drawing.sheet(), drawing.gap, closed, drawing.origin, drawing.mirror)
    except MeshError as error:
        raise KeyFault("drawing.file", f"{drawing.file.name}: {error}") from None


def expand_drawing(model: ModelTables, drawing: Drawing) -> Data:
    """The model's data, with a polygon for each region, and with the drawing's edges."""
    if model.mesh.file:
        raise KeyFault("mesh.file", "cannot go with a drawing, which is meshed here; give mesh.size")
    section = traced(model, drawing)
    _check_layers(model, section)
    data: Data = plain(model)
    del data["drawing"]
    data["edges"] = plain(section.edges) | data.get("edges", {})
    data["regions"] = {}
    pieces = {}
    for layer, region in model.regions.items():
        polygons = {layer: region.polygon} if region.polygon else section.regions[layer]
        pieces[layer] = {name: shapely.Polygon(polygon) for name, polygon in polygons.items()}
        for name, polygon in polygons.items():
            if name != layer and name in model.regions:
                raise KeyFault(f"regions.{name}", f"is also the name of a piece of '{layer}'; rename one")
            data["regions"][name] = plain(region) | {"polygon": plain(polygon)}
    _name_pieces(data, pieces)
    return data


def _check_layers(model: ModelTables, section: CadSection) -> None:
    for name, region in model.regions.items():
        if not region.polygon and name not in section.regions:
            hint = suggest(name, section.regions, "layers with outlines")
            raise KeyFault(f"regions.{name}", f"the drawing has no outline on such a layer; {hint}")
    for layer, pieces in section.regions.items():
        if layer not in model.regions:
            x, y = next(iter(pieces.values()))[0]
            raise KeyFault(
                f"regions.{layer}",
                f"is missing; the drawing has an outline on that layer, at ({x:g}, {y:g}). Give it a "
                "material, or list the layer in drawing.ignore",
            )


def _name_pieces(data: Data, pieces: Pieces) -> None:
    """Wherever the model names a layer that is in several pieces, name the pieces that it means."""

    def all_of(layers: list[str]) -> list[str]:
        return [name for layer in layers for name in pieces.get(layer, [layer])]

    for stage in data.get("stages", []):
        stage.update({key: all_of(stage[key]) for key in ("add", "remove") if key in stage})
    for probe in data.get("probes", {}).values():
        if own := pieces.get(probe.get("region")):
            distances = shapely.distance(list(own.values()), shapely.Point(probe["at"]))
            probe["region"] = list(own)[int(np.argmin(distances))]
    if (structure := data.get("structure", {})).get("region"):
        structure["region"], *others = all_of([structure["region"], *structure.get("includes", [])])
        structure.update({"includes": others} if others else {})
    if "joints" in data:
        joints = data["joints"].items()
        data["joints"] = dict(part for name, joint in joints for part in _joints(name, joint, pieces, data))


def _joints(name: str, joint: Data, pieces: Pieces, data: Data) -> Iterator[tuple[str, Data]]:
    """A joint between layers, as joints between their pieces; or along one edge, if that says the same."""
    layers = joint.get("between", [])
    if not all(layer in pieces for layer in layers) or all(len(pieces[layer]) == 1 for layer in layers):
        yield name, joint
        return
    own = pieces[layers[0]]
    against: dict[str, list[str]] = {}
    for layer in layers[1:]:
        pairs = [(a, b) for a in own for b in pieces[layer] if share_a_side(own[a], pieces[layer][b])]
        if not pairs:
            raise KeyFault(
                f"joints.{name}.between", f"'{layers[0]}' and '{layer}' do not touch along any length"
            )
        for a, b in pairs:
            against.setdefault(a, []).append(b)
    side_a = shapely.union_all(list(own.values()))
    side_b = shapely.union_all([shape for layer in layers[1:] for shape in pieces[layer].values()])
    line = shapely.line_merge(side_a.boundary.intersection(side_b.boundary, grid_size=1e-7))
    law = {key: value for key, value in joint.items() if key != "between"}
    if len(against) > 1 and isinstance(line, shapely.LineString) and _is_side_a(side_a, line):
        data["edges"][f"{name}-joint"] = shapely.get_coordinates(line).tolist()
        yield name, law | {"along": f"{name}-joint"}
        return
    for part, (a, others) in zip(piece_names(name, len(against)), against.items(), strict=True):
        yield part, law | {"between": [a, *others]}


def _is_side_a(shape: BaseGeometry, line: shapely.LineString) -> bool:
    """Whether the shape lies above all of the line, or on its -x side where that is vertical."""
    points = shapely.get_coordinates(line)
    is_vertical = np.abs(np.diff(points[:, 0])) < _BESIDE
    beside = (points[1:] + points[:-1]) / 2 + _BESIDE * np.where(is_vertical[:, None], [-1, 0], [0, 1])
    return bool(shapely.contains_xy(shape, *beside.T).all())
