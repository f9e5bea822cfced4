"""One state as a VTK XML file, written and read without loading VTK."""

import base64
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from fem.errors import InputError
from fem.results.grid import (
    TENSOR_COMPONENTS,
    Array,
    Fields,
    Frame,
    Grid,
    padded_cells,
    to_plane,
    to_space,
    vtk_cells,
)

_SIZE_BYTES = 8
_CONSTANT = "Constant"  # our own attribute, which tells the grid's arrays from the frame's
_ESCAPES = {ord(character): f"&#{ord(character)};" for character in '&<>"'}
_OPENING = """<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<UnstructuredGrid>
<Piece NumberOfPoints="{points}" NumberOfCells="{cells}">"""


def vtu_bytes(grid: Grid, frame: Frame, precision: type[np.floating] = np.float64) -> bytes:
    """The grid with the frame's point and cell data."""
    points = len(grid.points)
    cells = len(grid.cells)
    connectivity, offsets, types = vtk_cells(grid)

    def arrays(fields: Fields, rows: int, attributes: str = "") -> list[bytes]:
        return [_element(name, to_space(name, fields[name], rows, precision), attributes) for name in fields]

    lines = [
        _OPENING.format(points=points, cells=cells).encode(),
        b"<Points>",
        _element("Points", to_space("points", grid.points.astype(float), points)),
        b"</Points>\n<Cells>",
        _element("connectivity", connectivity),
        _element("offsets", offsets[1:]),
        _element("types", types),
        b"</Cells>\n<PointData>",
        *arrays(frame.point_data, points),
        b"</PointData>\n<CellData>",
        *arrays(grid.cell_data, cells, f' {_CONSTANT}="1"'),
        *arrays(frame.cell_data, cells),
        b"</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
    ]
    return b"\n".join(lines)


def read_vtu(path: Path) -> tuple[Grid, Frame]:
    """The inverse of `vtu_bytes`; it reads no other program's files."""
    try:
        root = ElementTree.parse(path)
        [points] = map(_values, root.findall(".//Points/DataArray"))
        connectivity, ends, _ = map(_values, root.findall(".//Cells/DataArray"))
        point_data = _fields(root.findall(".//PointData/DataArray"))
        cell_data = _fields(root.findall(".//CellData/DataArray"))
        constant = [item.attrib["Name"] for item in root.findall(f".//CellData/DataArray[@{_CONSTANT}]")]
        cells = padded_cells(connectivity, np.concatenate([[0], ends]))
    except (ElementTree.ParseError, ValueError, LookupError, TypeError) as error:
        raise InputError(f"{path} is damaged, or was saved by another program: {error}") from error
    grid = Grid(to_plane(points), cells, {name: cell_data.pop(name) for name in constant})
    return grid, Frame(point_data, cell_data)


def _element(name: str, values: Array, attributes: str = "") -> bytes:
    vtk_type = values.dtype.name.capitalize().replace("Uint", "UInt")
    if values.ndim == 2:
        attributes += f' NumberOfComponents="{values.shape[1]}"'
    if values.shape[1:] == (len(TENSOR_COMPONENTS),):
        attributes += "".join(f' ComponentName{i}="{label}"' for i, label in enumerate(TENSOR_COMPONENTS))
    opening = f'<DataArray type="{vtk_type}" Name="{name.translate(_ESCAPES)}"{attributes} format="binary">'
    content = values.nbytes.to_bytes(_SIZE_BYTES, "little") + values.tobytes()
    return opening.encode() + base64.b64encode(content) + b"</DataArray>"


def _values(element: ElementTree.Element) -> Array:
    content = base64.b64decode(element.text or "")
    values = np.frombuffer(content, dtype=element.attrib["type"].lower(), offset=_SIZE_BYTES)
    width = element.get("NumberOfComponents")
    return values if width is None else values.reshape(-1, int(width))


def _fields(elements: list[ElementTree.Element]) -> dict[str, Array]:
    return {element.attrib["Name"]: to_plane(_values(element)) for element in elements}
