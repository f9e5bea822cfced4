"""VTK's XML unstructured grid: text, base64 or appended, plain or packed by zlib or LZMA."""

import base64
import lzma
import re
import zlib
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from meshes.mesh import Floats, Ints, MeshError
from meshes.readers.listing import LARGEST_FILE, Listing, unusable_cell, whole_numbers

_NODES_OF_CELL = {5: 3, 9: 4, 8: 4, 22: 6, 23: 8, 28: 9}
_NODES_OF_LINE = {3: 2, 21: 3}
_VERTICES = (1, 2)
_PIXEL = 8  # a quadrilateral whose nodes are in rows
_POLYGON = 7
_LAGRANGE_TRIANGLE = 69
_LAGRANGE_QUADRILATERAL = 70
# Types with any number of nodes, where that number makes them one of the above.
_ALIASES = {
    (_POLYGON, 3): 5,
    (_POLYGON, 4): 9,
    (_LAGRANGE_TRIANGLE, 3): 5,
    (_LAGRANGE_TRIANGLE, 6): 22,
    (_LAGRANGE_QUADRILATERAL, 4): 9,
    (_LAGRANGE_QUADRILATERAL, 9): 28,
}
_SOLID_TYPES = frozenset({*range(10, 17), *range(24, 28), 29, 31, 32, 33, 42, *range(71, 75)})
# Cell arrays that number the regions, best first, in lower case and without punctuation.
_GROUP_ARRAY = (
    "mat(erial)?s?(ids?)?",
    "(gmsh)?physical(ids?)?",
    "(region|subdomain|zone|group)s?(ids?)?",
    "cellentityids|celltags|meditref",
)


def read_vtu(data: bytes) -> Listing:
    """List the points and cells of a VTU file, grouped by a cell array such as `MaterialIDs`."""
    document = _Document(data)
    piece = document.piece
    points = document.array(_child(piece, "Points/DataArray"))
    listing = Listing(points.reshape(int(piece.attrib["NumberOfPoints"]), 3))
    nodes, ends, types = (
        whole_numbers(document.array(_child(piece, f"Cells/DataArray[@Name='{name}']")))
        for name in ("connectivity", "offsets", "types")
    )
    counts = np.diff(ends, prepend=0)
    if not len(ends) == len(types) == int(piece.attrib["NumberOfCells"]) or counts.sum() != len(nodes):
        raise ValueError("its cell arrays differ in length")
    if (counts < 1).any() or ((nodes < 0) | (nodes >= len(listing.points))).any():
        raise ValueError("a cell uses a point that is not listed")
    groups = _groups(document, len(types))
    for (alias, count), kind in _ALIASES.items():
        types[(types == alias) & (counts == count)] = kind
    for group in np.unique(groups) if groups is not None else ():
        listing.regions[f"region_{group}"] = []  # so that they come in order of number
    for kind in np.setdiff1d(types, _VERTICES).tolist():
        chosen = np.flatnonzero(types == kind)
        starts = ends[chosen] - counts[chosen]
        width = (_NODES_OF_CELL | _NODES_OF_LINE).get(kind)
        if width is None:
            raise unusable_cell(f"VTK type {kind}", kind in _SOLID_TYPES, listing.points[nodes[starts[0]]])
        if (counts[chosen] != width).any():
            raise ValueError(f"a cell of type {kind} does not have {width} points")
        block = nodes[starts[:, None] + ([0, 1, 3, 2] if kind == _PIXEL else np.arange(width))]
        _add(listing, block, kind in _NODES_OF_CELL, None if groups is None else groups[chosen])
    return listing


def _add(listing: Listing, block: Ints, is_cell: bool, groups: Ints | None) -> None:
    members = listing.add_cells(block) if is_cell else block[:, :2]
    if groups is not None:
        named, word = (listing.regions, "region") if is_cell else (listing.lines, "edge")
        for group in np.unique(groups):
            named[f"{word}_{group}"].append(members[groups == group])


def _groups(document: "_Document", cells: int) -> Ints | None:
    for pattern in _GROUP_ARRAY:
        for element in document.piece.findall("CellData/DataArray"):
            if re.fullmatch(pattern, re.sub("[^a-z]", "", element.get("Name", "").lower())):
                return whole_numbers(document.array(element)).reshape(cells)
    return None


def _child(parent: Element, path: str) -> Element:
    child = parent.find(path)
    if child is None:
        raise ValueError(f"it has no {path}")
    return child


class _Document:
    """The XML of a file with one piece, and the means to decode its arrays."""

    def __init__(self, data: bytes) -> None:
        head, mark, tail = data.partition(b"<AppendedData")
        if b"<!DOCTYPE" in head:
            raise ValueError("a VTU file has no DOCTYPE")
        if mark and b"</AppendedData>" not in tail:
            raise ValueError("its appended data have no end")
        attributes, _, appended = tail.rpartition(b"</AppendedData>")[0].partition(b">")
        self._appended = appended.partition(b"_")[2]
        self._is_raw = b"raw" in attributes
        root = ElementTree.fromstring(head + b"</VTKFile>" if mark else head)
        pieces = root.findall("UnstructuredGrid/Piece")
        if len(pieces) != 1:
            raise MeshError(
                f"the file holds {len(pieces)} pieces of unstructured grid; "
                "save the mesh as a .vtu of one piece"
            )
        self.piece = pieces[0]
        self._offsets = sorted(int(item.attrib["offset"]) for item in root.iterfind(".//*[@offset]"))
        self._order = ">" if root.get("byte_order") == "BigEndian" else "<"
        self._header = self._dtype(root.get("header_type", "UInt32"))
        self._compressor = root.get("compressor")

    def array(self, element: Element) -> Floats:
        """The values of a DataArray, in one row."""
        text = "".join([element.text or "", *(child.tail or "" for child in element)])
        if element.get("format", "ascii") == "ascii":
            return np.array(text.split(), dtype=np.float64)
        if element.get("format") == "appended":
            start = int(element.attrib["offset"])
            stored = self._appended[start : next((end for end in self._offsets if end > start), None)]
            stored = stored if self._is_raw else _from_base64(stored)
        else:
            stored = _from_base64(text.encode())
        values = np.frombuffer(self._unpack(stored), self._dtype(element.attrib["type"]))
        with np.errstate(invalid="ignore"):  # a NaN is refused later, by name
            return values.astype(np.float64)

    def _dtype(self, name: str) -> np.dtype[Any]:
        if not re.fullmatch(r"U?Int(8|16|32|64)|Float(32|64)", name):
            raise ValueError(f"{name} is not a type of number")
        return np.dtype(name.lower()).newbyteorder("<" if self._order == "<" else ">")

    def _unpack(self, stored: bytes) -> bytes:
        def header(count: int) -> NDArray[Any]:
            return np.frombuffer(stored, self._header, count)

        step = self._header.itemsize
        if not self._compressor:
            length = int(header(1)[0])
            if step + length > len(stored):
                raise ValueError("an array is shorter than it announces")
            return stored[step : step + length]
        if self._compressor not in ("vtkZLibDataCompressor", "vtkLZMADataCompressor"):
            raise MeshError(
                f"{self._compressor} is not read; save the file with zlib, LZMA or no compression"
            )
        count, full, last, *sizes = header(3 + int(header(1)[0])).tolist()
        unpacked = [full] * (count - 1) + [last or full]
        if sum(unpacked) > LARGEST_FILE:
            raise ValueError(f"an array unpacks to more than the limit of {LARGEST_FILE // 10**6} MB")
        at = (3 + count) * step
        blocks = []
        for size, expected in zip(sizes, unpacked, strict=False):
            unpacker = zlib.decompressobj() if "ZLib" in self._compressor else lzma.LZMADecompressor()
            blocks.append(unpacker.decompress(stored[at : at + size], expected + 1))
            if not unpacker.eof:
                raise ValueError("a packed array does not end where it should")
            at += size
        return b"".join(blocks)


def _from_base64(text: bytes) -> bytes:
    """Decode text in which a header and its data may each have their own padding."""
    return b"".join(base64.b64decode(part) for part in re.findall(rb"[^=]+=*", b"".join(text.split())))
